# The config, and the names of files, for all other rule files.

import sys
from functools import cache

# Snakemake has put this folder first, where a user's file may have a library's name.
if Path(workflow.main_snakefile) == Path(workflow.snakefile).parents[2] / "Snakefile":
    sys.path[:] = [path for path in sys.path if Path(path) != Path(workflow.main_snakefile).parent]

from cilnoise import files
from cilnoise.installation import WORKFLOW
from cilnoise.steps import launch
from cilnoise.steps.graph import CILNOISE, Steps, call
from cilnoise.steps.submission import refusing, submitted_config
from cilnoise.study import costs, yaml_input
from cilnoise.study.jobs import Batches

CONFIG = submitted_config(workflow, config)
RESULTS = CONFIG.results_dir
BATCHES = Batches(CONFIG)
STEPS = Steps(workflow, RESULTS)
IS_MAIN = workflow.modifier.is_main_snakefile()


def result(name):
    return str(RESULTS / name)


def table(name):
    return result(f"tables/{name}.csv")


def sweep(name):
    """A sweep stands for its summary.csv. Its other tables lie beside that."""
    return result(f"sweeps/{name}/summary.csv")


def sweep_names(*prefixes):
    return [name for name in CONFIG.sweeps if name.startswith(prefixes)]


def sweeps(*prefixes):
    return [sweep(name) for name in sweep_names(*prefixes)]


def picture(stem, category, numbers=".csv"):
    """A PDF, a PNG that is marked for `snakemake --report`, and the plotted numbers."""
    caption, labels = str(WORKFLOW / "report" / "caption.rst"), {"figure": stem.rpartition("/")[2]}
    return [f"{stem}.pdf", report(f"{stem}.png", caption=caption, category=category, labels=labels), stem + numbers]


def figure(name, numbers=".csv"):
    category = "Beyond the paper" if name.startswith("figX") else "The paper's figures"
    return picture(result(f"figures/{name}"), category, numbers)


def reported_table(name):
    return report(table(name), category="Tables", labels={"table": name})


def our_rules():
    """By their names here, which a Snakefile that uses ours as a module may have changed."""
    return {name: proxy.rule for name, proxy in rules._rules.items()}


def is_requested(name):
    return name in our_rules() and our_rules()[name].name in workflow.dag_settings.targets


@cache
def when_planning():
    """Snakemake's settings are complete only once it has read the rules."""
    if IS_MAIN:
        workflow.dag_settings.rerun_triggers = frozenset()
    if workflow.execution_settings and not workflow.dryrun and workflow.is_main_process:
        refusing(launch.begin)(workflow, STEPS, IS_MAIN)
        files.write_text(RESULTS / "config.yaml", CONFIG.heading + yaml_input.dump(CONFIG.resolved(CONFIG.sweeps)))


STUDY_PAGE = result(f"studies/{CONFIG.page_name}.html")


def job_seconds(job):
    path = os.path.relpath(job.output[0], RESULTS) if job.output else None
    return BATCHES.jobs[path].seconds if path in BATCHES.jobs else costs.PRODUCT_SECONDS * bool(path)


onstart:
    # For the progress bar.
    logger.info("", extra={"job_seconds": {job.jobid: job_seconds(job) for job in workflow.dag.needrun_jobs()}})


onerror:
    logger.error(f"The logs are in {RESULTS / 'logs'}. The same command carries on from here.")
