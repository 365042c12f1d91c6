# The fast engine against the paper's loop and against independent values, and our intervals against known truths.
# The sweeps are in workflow/verification.yaml.

INDEPENDENT = [WORKFLOW / f"reference/particles_{name}.csv" for name in ("default", "n6000", "free")]


rule verification_table:
    """Each comparison, with its verdict."""
    input:
        sweeps=sweeps("verify_"),
        independent=INDEPENDENT,
    output:
        table=reported_table("verification"),
    shell:
        call("verification.engines.compare")


rule coverage:
    """How often our intervals hold a truth that is known."""
    input:
        independent=INDEPENDENT,
    output:
        table=reported_table("coverage"),
    params:
        repeats=min(4 * CONFIG.n_sim, 4000),
    shell:
        call("verification.coverage.tabulate")


rule verification:
    """Say whether the verification passed, and fail if not."""
    input:
        engines=table("verification"),
        coverage=table("coverage"),
    shell:
        call("verification.verdict.announce")
