report: "../report/workflow.rst"


product_rule(PLAN.report(["beyond"]), "Writing the report", choose=lambda: PLAN.report(requested()))
product_rule(PLAN.study_page, "Writing the study's page")
