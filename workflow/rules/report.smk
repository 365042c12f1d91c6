# index.html. It shows the paper, and `settle` and `beyond` if they are asked for or still current.


report: "../report/workflow.rst"


def figure_rules(target):
    """A figure's name says which target it belongs to."""
    targets = {"figS": "settle", "figX": "beyond"}
    named = {name: rule for name, rule in our_rules().items() if name.startswith("fig")}
    return {name: named[name] for name in sorted(named) if targets.get(name[:4], "paper") == target}


def pictures(target):
    return [str(rule.output[1]) for rule in figure_rules(target).values()]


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


def described(name, rule, target):
    step = STEPS.of(rule, {})
    return {
        "key": name,
        "label": "Fig. " + name.removeprefix("fig").lstrip("0"),
        "title": rule.docstring.rstrip("."),
        "caption": step.caption,
        "files": [os.path.relpath(path, RESULTS) for path in step.outputs],
        "sweeps": step.sweeps,
        "target": target,
    }


rule index:
    """The verdicts and the figures on one page."""
    input:
        lambda _: [path for target in shown() for path in pictures(target)],
        claims=table("claims"),
        settled=lambda _: [table("settled")] * is_shown("settle"),
        findings=lambda _: [table("findings")] * is_shown("beyond"),
        by_size=sweep("paper_copy_number"),
    output:
        page=result("index.html"),
        saved_config=result("index.config.yaml"),
    params:
        figures=lambda _: [described(*named, target) for target in shown() for named in figure_rules(target).items()],
        config=lambda wildcards, input: CONFIG.resolved({name for path in input for name in STEPS.maker(path).sweeps}),
    shell:
        call("paper.page.write")
