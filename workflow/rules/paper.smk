# The paper: its tables, its claims and its 17 figures. Its sweeps are in config.yaml.

from cilnoise.model.parameters import Point
from cilnoise.study import measurements
from cilnoise.study.row_names import row_name

BY_CONTACT = [sweep(f"paper_{name}") for name in ("asymmetry", "strength", "half_width", "duration")]
BY_ACCELERATION = [sweep("paper_acceleration_asymmetry"), sweep("paper_acceleration_copy_number")]
CLAIM_SWEEPS = [path for path in sweeps("paper_") if path != sweep("paper_free_and_contact")]
# Read now, so that a bad file stops the run before any job.
COLLISIONS = CONFIG.collisions_csv and refusing(measurements.read_collisions)(CONFIG.collisions_csv)
VOLUMES = CONFIG.volumes_csv and refusing(measurements.read_volumes)(CONFIG.volumes_csv)


rule paper:
    """All 17 figures, the claims and index.html."""
    input:
        result("index.html"),


rule profiles:
    """The cue and the two contact profiles."""
    output:
        table=reported_table("profiles"),
    params:
        parameters=CONFIG.base_point.changes(),
    shell:
        call("paper.tables.profiles.contact_profiles")


rule diffusion_fits:
    """D_P at each N, and the fits of a, b and κ."""
    input:
        sweep=sweep("paper_diffusion"),
    output:
        fit_table=reported_table("diffusion_fits"),
        point_table=reported_table("diffusion"),
    shell:
        call("paper.tables.fits.diffusion")


rule extrapolation:
    """The mean turn as N → ∞."""
    input:
        sweep=sweep("paper_copy_number"),
    output:
        table=reported_table("extrapolation"),
    shell:
        call("paper.tables.fits.extrapolation")


rule accelerations:
    """Histograms of the direction of acceleration."""
    input:
        sweeps=BY_ACCELERATION,
    output:
        table=reported_table("accelerations"),
    params:
        bins_by_sweep={"paper_acceleration_asymmetry": 70, "paper_acceleration_copy_number": 100},
    shell:
        call("paper.tables.accelerations.histograms")


rule measured_collisions:
    """The user's measured accelerations, if any."""
    output:
        table=reported_table("measured_collisions"),
    params:
        collisions=COLLISIONS,
    shell:
        call("paper.tables.accelerations.measured")


rule concentrations:
    """Concentrations from copy numbers and cell volumes."""
    output:
        table=reported_table("concentrations"),
        curves=reported_table("concentration_densities"),
    params:
        measured=VOLUMES,
        parameters=CONFIG.base_point.changes(),
    shell:
        call("paper.tables.concentrations.concentrations")


rule discretisation:
    """The error that the bins put into a turn."""
    output:
        table=reported_table("discretisation"),
    params:
        code=lambda _: row_name(Point(engine="deterministic")),
    shell:
        call("paper.tables.grid.discretisation")


rule claims:
    """The verdict on each of the paper's claims."""
    input:
        sweeps=CLAIM_SWEEPS,
        concentrations=table("concentrations"),
        grid=table("discretisation"),
    output:
        table=reported_table("claims"),
        choices=reported_table("claims_by_choice"),
    params:
        lead=CONFIG.cohort,
    shell:
        call("paper.tables.verdicts.judge")


rule glance:
    """The paper's numbers beside ours."""
    input:
        table=table("claims"),
        choices=table("claims_by_choice"),
    output:
        figure("claims_at_a_glance"),
    shell:
        call("paper.figures.glance.claims_at_a_glance")


rule fig01:
    """The model."""
    input:
        profiles=table("profiles"),
    output:
        figure("fig01_scheme"),
    shell:
        call("paper.figures.schematics.scheme")


rule fig02:
    """A free cell and a cell in contact."""
    input:
        frames=result("sweeps/paper_free_and_contact/kymographs.parquet"),
    output:
        figure("fig02_kymographs", ".parquet"),
    shell:
        call("paper.figures.kymographs.free_and_contact")


rule fig03:
    """Free cells at three copy numbers."""
    input:
        frames=result("sweeps/paper_free_examples/kymographs.parquet"),
    output:
        figure("fig03_copy_number_kymographs", ".parquet"),
    shell:
        call("paper.figures.kymographs.by_copy_number")


rule fig04:
    """Diffusion of the polarity axis."""
    input:
        points=table("diffusion"),
        fits=table("diffusion_fits"),
    output:
        figure("fig04_diffusion"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.scaling.diffusion")


rule fig05:
    """The turn over time."""
    input:
        frames=result("sweeps/paper_free_and_contact/kymographs.parquet"),
        sweep=sweep("paper_time_course"),
    output:
        figure("fig05_time_course", ".parquet"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.kymographs.time_course")


rule fig06:
    """Turns by contact position and width."""
    input:
        sweeps=[sweep("paper_distribution_asymmetry"), sweep("paper_distribution_half_width")],
    output:
        figure("fig06_distributions"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.distributions.by_position_and_width")


rule fig07:
    """Turns by copy number."""
    input:
        sweep=sweep("paper_distribution_copy_number"),
    output:
        figure("fig07_copy_number_distributions"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.distributions.by_copy_number")


rule fig08:
    """The mean turn."""
    input:
        sweeps=BY_CONTACT,
    output:
        figure("fig08_mean_response"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.responses.mean_turn")


rule fig09:
    """Signal to noise."""
    input:
        sweeps=BY_CONTACT,
    output:
        figure("fig09_snr"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.responses.signal_to_noise")


rule fig10:
    """Approach to the deterministic limit."""
    input:
        sweep=sweep("paper_copy_number"),
        fits=table("extrapolation"),
    output:
        figure("fig10_convergence"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.scaling.convergence")


rule fig11:
    """Direction of acceleration."""
    input:
        sweeps=BY_ACCELERATION,
        histograms=table("accelerations"),
        collisions=table("measured_collisions"),
    output:
        figure("fig11_acceleration"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.accelerations.directions")


rule fig12:
    """Concentrations in cells."""
    input:
        table=table("concentrations"),
        curves=table("concentration_densities"),
    output:
        figure("fig12_concentrations"),
    shell:
        call("paper.figures.volumes.concentrations")


rule figA1:
    """The time step."""
    input:
        sweep=sweep("paper_time_step"),
    output:
        figure("figA1_time_step"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.responses.time_step")


rule figC1:
    """Turns by contact strength and duration."""
    input:
        sweeps=[sweep("paper_distribution_strength"), sweep("paper_distribution_duration")],
    output:
        figure("figC1_strength_duration_distributions"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.distributions.by_strength_and_duration")


rule figD1:
    """The two contact profiles."""
    input:
        profiles=table("profiles"),
    output:
        figure("figD1_profiles"),
    shell:
        call("paper.figures.schematics.two_profiles")


rule figD2:
    """Turns under each profile."""
    input:
        sweep=sweep("paper_profile_width"),
    output:
        figure("figD2_profile_distributions"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.distributions.by_profile")


rule figD3:
    """Reach of each profile."""
    input:
        sweep=sweep("paper_profile_asymmetry"),
    output:
        figure("figD3_profile_response"),
    params:
        cohort=CONFIG.cohort,
    shell:
        call("paper.figures.responses.reach")
