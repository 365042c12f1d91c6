from cilnoise.study import costs
from cilnoise.study.jobs import FILE_NAME

POINTS = PLAN.points()
JOB = "{engine}/master-{master_seed}/{point}/" + FILE_NAME
# Submitting these to a cluster would take several times as long as running them.
TRIVIAL = [
    name
    for name, point in POINTS.items()
    if point.engine == "deterministic" and costs.job_seconds(point, CONFIG.deterministic_starts) < 5
]


def sized(estimate):
    return lambda wildcards, attempt: estimate(POINTS[wildcards.point], int(wildcards.cells), attempt)


wildcard_constraints:
    engine=r"[a-z]+-[0-9a-f]+",
    master_seed=r"\d+",
    seed=r"\d+",
    block=r"\d+",
    cells=r"\d+",


# No inputs: the path names the engine's code, so an edit asks for new files.
rule simulate:
    output:
        str(RESULTS / "rows" / JOB) + ".parquet",
    log:
        log_file("rows/" + JOB),
    params:
        point=lambda wildcards: [f"{name}={value}" for name, value in POINTS[wildcards.point].changes().items()],
    message:
        "Simulating {wildcards.cells} cells, seed {wildcards.seed}: {params.point}"
    threads: 1
    # The longest first, so that none is left running alone at the end.
    priority: lambda wildcards: 1 + round(costs.job_seconds(POINTS[wildcards.point], int(wildcards.cells)))
    resources:
        mem_mb=sized(costs.memory_mb),
        runtime=sized(costs.runtime_minutes),
    shell:
        "{CILNOISE} simulate {params.point:q} --master-seed {wildcards.master_seed} --seed {wildcards.seed}"
        " --replicates {wildcards.block} --cells {wildcards.cells} --out {output:q} > {log:q} 2>&1"


use rule simulate as solve with:
    wildcard_constraints:
        point="|".join(TRIVIAL) or "none",


localrules:
    solve,


ruleorder: solve > simulate
