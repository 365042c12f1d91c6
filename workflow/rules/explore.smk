# One cell, to watch.


rule movie:
    """The first cell at the configured parameters, as a GIF."""
    output:
        gif=result("figures/cell.gif"),
    params:
        parameters=lambda _: CONFIG.base_point.changes(),
        master_seed=CONFIG.master_seed,
    shell:
        call("explore.movie.film")
