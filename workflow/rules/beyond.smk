# Our own extensions. Their sweeps are in workflow/beyond.yaml.

LARGE_N = sweeps("beyond_langevin", "beyond_particles")
FREE = LARGE_N + sweeps("beyond_long", "beyond_kinetics")


rule beyond:
    """The paper, and our extensions as a section of index.html."""
    input:
        lambda _: pictures("beyond"),
        table("findings"),
        result("index.html"),


rule large_n:
    """D_P and the turn up to N = 10⁷, and their fits."""
    input:
        sweeps=LARGE_N,
        long_sweeps=sweeps("beyond_long"),
    output:
        point_table=reported_table("large_n_points"),
        fit_table=reported_table("large_n_fits"),
    shell:
        call("beyond.tables.large_n.large_n")


rule langevin_check:
    """The Langevin engine against particles."""
    input:
        sweeps=LARGE_N + sweeps("beyond_onset"),
    output:
        table=reported_table("langevin_check"),
    shell:
        call("beyond.tables.langevin.against_particles")


rule theory:
    """D_P · N from theory and from simulations."""
    input:
        sweeps=FREE,
    output:
        table=reported_table("theory"),
    shell:
        call("beyond.tables.theory.against_simulations")


rule crossover:
    """The split of the variance, and the N at which its parts cross."""
    input:
        sweeps=sweeps("beyond_contact"),
    output:
        table=reported_table("crossover"),
        part_table=reported_table("noise_parts"),
    shell:
        call("beyond.tables.crossover.crossover")


rule pooled_accelerations:
    """Directions of acceleration, over all contact positions."""
    input:
        sweeps=[sweep("beyond_pooled")],
    output:
        table=reported_table("pooled_accelerations"),
    params:
        bins_by_sweep={"beyond_pooled": 36},
    shell:
        call("paper.tables.accelerations.histograms")


rule findings:
    """The answers to our own questions."""
    input:
        fits=table("large_n_fits"),
        points=table("large_n_points"),
        check=table("langevin_check"),
        theory=table("theory"),
        crossover=table("crossover"),
        parts=table("noise_parts"),
        free_sweeps=FREE,
        time_steps=sweep("beyond_time_step"),
    output:
        table=reported_table("findings"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("beyond.tables.findings.findings")


rule figX1:
    """Diffusion up to N = 10⁷."""
    input:
        points=table("large_n_points"),
        fits=table("large_n_fits"),
    output:
        figure("figX1_large_n_diffusion"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("beyond.figures.large_n.diffusion")


rule figX2:
    """The turn up to N = 10⁷."""
    input:
        points=table("large_n_points"),
    output:
        figure("figX2_large_n_response"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("beyond.figures.large_n.response")


rule figX3:
    """The Langevin engine against particles."""
    input:
        check=table("langevin_check"),
    output:
        figure("figX3_langevin_check"),
    shell:
        call("beyond.figures.langevin.departure")


rule figX4:
    """D_P from theory."""
    input:
        predictions=table("theory"),
    output:
        figure("figX4_theory"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("beyond.figures.large_n.theory")


rule figX5:
    """Intrinsic noise against contact noise."""
    input:
        part_table=table("noise_parts"),
        crossover=table("crossover"),
    output:
        figure("figX5_noise_split"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("beyond.figures.noise.noise_split")


rule figX6:
    """Accelerations pooled over contact positions."""
    input:
        sweep=sweep("beyond_pooled"),
        histograms=table("pooled_accelerations"),
        collisions=table("measured_collisions"),
    output:
        figure("figX6_pooled_acceleration"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("beyond.figures.accelerations.pooled")
