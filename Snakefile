# Config → points → one job per (point, seed) → rows → tables → figures → report.
# `cilnoise.study.plan` works out what there is to build. The rules only wire it up.


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"


# A job on a cluster node runs one simulation, and has no use for the rest.
if not workflow.remote_exec:

    include: "workflow/rules/tables.smk"
    include: "workflow/rules/figures.smk"
    include: "workflow/rules/report.smk"

    rule all:
        """The paper, and the user's own sweeps."""
        default_target: True
        input:
            lambda _: files_of("all"),

    rule paper:
        """All 17 figures, the claims and index.html."""
        input:
            lambda _: files_of("paper"),

    rule study:
        """Only the user's own sweeps, with their plots and page."""
        input:
            lambda _: files_of("study"),

    rule beyond:
        """Our three extensions, as a section of index.html."""
        input:
            lambda _: files_of("beyond"),

    rule verification:
        """The fast engine against the paper's loop and against independent values."""
        localrule: True
        input:
            PLAN.tables["verification_table"].paths,
        log:
            log_file("verification"),
        resources:
            mem_mb=200,
            runtime=5,
        shell:
            "{CILNOISE} _verdict {input:q} 2>&1 | tee {log:q}"
