for sweep, product in PLAN.summaries.items():
    product_rule(product, f"Summarising {sweep}")

for sweep, product in PLAN.kymographs.items():
    product_rule(product, f"Replaying the median cells of {sweep}")

for name, product in PLAN.tables.items():
    tables = [report(path, category="Tables", labels={"table": Path(path).stem}) for path in product.paths]
    product_rule(product, f"Computing {name}", tables)
