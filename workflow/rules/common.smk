import shlex
import sys
from pathlib import Path

from cilnoise.errors import CilnoiseError
from cilnoise.study import config as study_config
from cilnoise.study.plan import TARGETS, Plan

# This very Python, so that the environment need not be activated.
CILNOISE = f"{shlex.quote(sys.executable)} -P -m cilnoise"


def or_refuse(function, *arguments):
    """Stop on a user's mistake with its message alone."""
    try:
        return function(*arguments)
    except CilnoiseError as error:
        print(f"cilnoise: {error}", file=sys.stderr)
        sys.exit(2)


# The files are read again, because Snakemake's `config` has lost duplicate keys and merged the sweeps.
CONFIG_FILES = [Path(path) for path in workflow.config_settings.configfiles]
CONFIG = or_refuse(study_config.load, CONFIG_FILES, workflow.config_settings.config)
PLAN = or_refuse(Plan, CONFIG)
RESULTS = CONFIG.results_dir


def requested():
    """The targets on the command line. Snakemake knows them only after it has read the rules."""
    return workflow.dag_settings.targets or ["all"]


def log_file(name):
    return str(RESULTS / "logs" / f"{name}.log")


def files_of(target):
    return [path for product in or_refuse(PLAN.products_of, target) for path in product.paths]


def inputs_of(product):
    """The request comes first. A product that is not current gets a new one, and so is built again."""
    return [ancient(product.request) if product.is_current else product.request, *product.input_paths]


def product_rule(product, message, outputs=None, choose=None):
    rule:
        name:
            product.name
        localrule: True
        input:
            lambda _: or_refuse(inputs_of, choose() if choose else product),
        output:
            outputs or product.paths,
        log:
            log_file(product.name),
        message:
            message
        resources:
            mem_mb=1000,
            runtime=30,
        shell:
            "{CILNOISE} _build {input[0]:q} > {log:q} 2>&1"


onstart:
    for caution in PLAN.cautions(requested()):
        logger.warning(f"Warning: {caution}")


onsuccess:
    logger.info(f"Results are in {RESULTS.resolve()}")
    for target in requested():
        for path in files_of(target) if target in TARGETS else [target]:
            if path.endswith(".html"):
                logger.info(f"Open {path}")


onerror:
    logger.error(f"The logs are in {RESULTS / 'logs'}. The same command carries on from here.")
