# What any sweep gets, ours or a user's.

from dataclasses import replace

from cilnoise.errors import InputError
from cilnoise.model import checks


@cache
@refusing
def manifest(name, comparisons=True):
    """Worked out only when a target needs it, so that one study pays nothing for another's size or faults."""
    planned = CONFIG.sweeps[name]
    if comparisons:
        simulated = {point for asked in planned.points for point in planned.roles(asked).values()}
        cautions = sorted({caution for point in simulated for caution in checks.cautions(point)})
        for caution in cautions[:8] + [f"{len(cautions) - 8} more are in its table."] * (len(cautions) > 8):
            logger.warning(f"Warning: sweep '{name}': {caution}")
    return BATCHES.manifest(replace(planned, comparisons=planned.comparisons and comparisons))


def row_files(described):
    batches = (batch for point in described["points"] for batch in point["batches"].values())
    return [result(path) for path in dict.fromkeys(file[0] for batch in batches for file in batch["files"])]


def plots_of(name):
    return [result(f"sweeps/{name}/plot_{kind}.png") for kind in CONFIG.sweeps[name].plots()]


@refusing
def own_sweeps(wildcards):
    if not CONFIG.own_sweeps:
        raise InputError("there is no sweep of yours. Define one in a file, and pass it with --configfile.")
    return list(map(sweep, CONFIG.own_sweeps))


wildcard_constraints:
    sweep="|".join(CONFIG.sweeps),
    kind="response|map|distributions|diffusion|variance",


rule summarise:
    """Means, errors, SNR, histograms and D_P at each point of a sweep."""
    input:
        lambda wildcards: row_files(manifest(wildcards.sweep)),
    output:
        sweep("{sweep}"),
        result("sweeps/{sweep}/sweep.json"),
        result("sweeps/{sweep}/cells.parquet"),
        result("sweeps/{sweep}/controls.parquet"),
        result("sweeps/{sweep}/distributions.csv"),
        result("sweeps/{sweep}/traces.csv"),
        result("sweeps/{sweep}/msd.csv"),
        result("sweeps/{sweep}/diffusion.csv"),
        result("sweeps/{sweep}/variance.csv"),
    params:
        manifest=lambda wildcards: manifest(wildcards.sweep),
        results=RESULTS,
    shell:
        call("sweeps.tables.summarise")


rule replay:
    """The whole history of a typical cell at each point, for kymographs."""
    input:
        lambda wildcards: row_files(manifest(wildcards.sweep, False)),
    output:
        frames_file=result("sweeps/{sweep}/kymographs.parquet"),
        cells_file=result("sweeps/{sweep}/kymograph_cells.csv"),
    params:
        manifest=lambda wildcards: manifest(wildcards.sweep, False),
        results=RESULTS,
    shell:
        call("sweeps.replay.kymographs")


rule plot:
    """One of the automatic plots of a sweep."""
    input:
        sweep=sweep("{sweep}"),
    output:
        picture(result("sweeps/{sweep}/plot_{kind}"), "Sweep {sweep}"),
    params:
        kind="{kind}",
        cohort=CONFIG.cohort,
    shell:
        call("sweeps.plots.plot")


rule study_page:
    """The page of the user's own sweeps."""
    input:
        sweeps=own_sweeps,
        plots=[path for name in CONFIG.own_sweeps for path in plots_of(name)],
    output:
        page=STUDY_PAGE,
        saved_config=STUDY_PAGE.removesuffix("html") + "config.yaml",
    params:
        title=lambda _: CONFIG.title,
        heading=lambda _: CONFIG.heading,
        config=CONFIG.resolved(CONFIG.own_sweeps),
    shell:
        call("sweeps.page.write")


rule study:
    """Only the user's own sweeps, with their plots and page."""
    input:
        STUDY_PAGE,
