# The fast engine against the paper's loop and against independent values. The sweeps are in workflow/verification.yaml.


rule verification_table:
    """Each comparison, with its verdict."""
    input:
        sweeps=sweeps("verify_"),
        independent=[WORKFLOW / f"reference/particles_{name}.csv" for name in ("default", "n6000", "free")],
    output:
        table=reported_table("verification"),
    shell:
        call("verification.tables.compare")


rule verification:
    """Say whether the verification passed, and fail if not."""
    input:
        table=table("verification"),
    shell:
        call("verification.tables.verdict")
