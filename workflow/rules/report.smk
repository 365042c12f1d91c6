# index.html. It shows the paper, and `settle` and `beyond` if they are asked for or still current.


report: "../report/workflow.rst"


def figure_rules(target):
    """A figure's name says which target it belongs to."""
    targets = {"figS": "settle", "figX": "beyond"}
    return [name for name in sorted(our_rules()) if name[:3] == "fig" and targets.get(name[:4], "paper") == target]


def pictures(target):
    return [str(our_rules()[name].output[1]) for name in figure_rules(target)]


@cache
def is_shown(target):
    if target == "paper" or is_requested(target):
        return True
    tables = {"settle": table("settled"), "beyond": table("findings")}
    try:
        return target in our_rules() and STEPS.are_current([tables[target], *pictures(target)])
    except SystemExit:  # the config no longer suits its sweeps
        return False


def shown():
    return list(filter(is_shown, ("paper", "settle", "beyond")))


def overview():
    """The rule whose picture stands beside the answer."""
    return "figS1" if is_shown("settle") else "glance"


def described(name, target=None):
    step = STEPS.of(our_rules()[name], {})
    return {
        "key": name,
        "label": "Fig. " + name.removeprefix("fig").lstrip("0"),
        "title": step.rule.docstring.rstrip("."),
        "caption": step.caption,
        "files": [os.path.relpath(path, RESULTS) for path in step.outputs],
        "sweeps": step.sweeps,
        "target": target,
    }


rule index:
    """The verdicts and the figures on one page."""
    input:
        result("figures/claims_at_a_glance.png"),
        lambda _: [path for target in shown() for path in pictures(target)],
        claims=table("claims"),
        settled=lambda _: [table("settled")] * is_shown("settle"),
        findings=lambda _: [table("findings")] * is_shown("beyond"),
        by_size=sweep("paper_copy_number"),
    output:
        page=result("index.html"),
        saved_config=result("index.config.yaml"),
    params:
        overview=lambda _: described(overview()),
        figures=lambda _: [described(name, t) for t in shown() for name in figure_rules(t) if name != overview()],
        config=lambda wildcards, input: CONFIG.resolved({name for path in input for name in STEPS.maker(path).sweeps}),
    shell:
        call("paper.page.write")
