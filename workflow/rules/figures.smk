from cilnoise.installation import WORKFLOW
from cilnoise.study.catalogue import PAPER_FIGURES
from cilnoise.study.plan import caption_file


def reported(product, caption, category, label):
    """Mark the PNGs for `snakemake --report`."""

    def mark(path):
        return report(path, caption=str(caption), category=category, labels={"figure": label or Path(path).stem})

    return [mark(path) if path.endswith(".png") else path for path in product.paths]


for entry, product in PLAN.figures.items():
    category = "The paper's figures" if entry in PAPER_FIGURES else "Beyond the paper"
    label = f"{entry.label}: {entry.title}"
    product_rule(product, f"Drawing {label}", reported(product, caption_file(entry), category, label))

for sweep, product in PLAN.plots.items():
    outputs = reported(product, WORKFLOW / "report" / "sweep.rst", f"Sweep {sweep}", None)
    product_rule(product, f"Plotting {sweep}", outputs)
