# The paper's claims again, with the cells that it takes to settle them. The added sweeps are in workflow/settle.yaml.


rule settle:
    """The claims with more cells: settled.csv, Fig. S1 and index.html."""
    input:
        table("settled"),
        result("figures/figS1_settled_claims.png"),
        result("index.html"),


use rule claims as settled with:
    input:
        sweeps=CLAIM_SWEEPS + sweeps("settle_"),
        concentrations=table("concentrations"),
        grid=table("discretisation"),
    output:
        table=reported_table("settled"),
        choices=reported_table("settled_by_choice"),


rule figS1:
    """The settled claims at a glance."""
    input:
        table=table("settled"),
        choices=table("settled_by_choice"),
    output:
        figure("figS1_settled_claims"),
    shell:
        call("paper.figures.glance.claims_at_a_glance")
