# Targets such as `summarise_mine`, which users' scripts may name. Each exists only if typed, so the list stays short.


def files_of(alias):
    step, _, name = alias.partition("_")
    if name in CONFIG.sweeps:
        kymographs = result(f"sweeps/{name}/kymographs.parquet")
        return {"summarise": sweep(name), "plot": plots_of(name), "replay": kymographs}.get(step)
    return None


PAGES = {"index_page": result("index.html"), f"page_{CONFIG.page_name}": STUDY_PAGE}

for alias in dict.fromkeys(sys.argv):
    if alias not in our_rules() and (paths := PAGES.get(alias) or files_of(alias)):

        rule:
            name:
                alias
            input:
                paths,
