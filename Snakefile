# Simulate → summarise → fit → draw → report. Each subject has its rules in a file, and its code in a folder of src/.
# docs/extending.md shows how to add a rule, and docs/reruns.md what makes one run again.


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"


# A job on a cluster node runs one simulation, and has no use for the rest.
if not workflow.remote_exec:

    rule all:
        """The paper, and the user's own sweeps."""
        default_target: True
        input:
            result("index.html"),
            STUDY_PAGE if CONFIG.own_sweeps else [],

    include: "workflow/rules/sweeps.smk"
    include: "workflow/rules/paper.smk"

    # Any of these can be deleted.
    for subject in ("settle", "beyond", "verification", "experiments", "explore"):
        if (WORKFLOW / "rules" / f"{subject}.smk").is_file():

            include: f"workflow/rules/{subject}.smk"

    include: "workflow/rules/report.smk"
    include: "workflow/rules/aliases.smk"

    STEPS.adopt(our_rules().values(), when_planning)
