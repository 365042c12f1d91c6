from itertools import pairwise

import pytest
from matplotlib.figure import Figure

from cilnoise.drawing.canvas import log_axes


@pytest.mark.parametrize("values", [(0.05, 0.4), (6000, 15000), (2e4, 9e5), (0.001, 0.1), (1e3, 1e7)])
def test_labels_of_a_logarithmic_axis_do_not_collide(values):
    figure = Figure(figsize=(3.4, 2), layout="constrained")
    axes = figure.subplots()
    axes.plot(values, [1, 2])
    log_axes(axes, x=True)
    figure.draw_without_rendering()
    low, high = axes.get_xlim()
    labels = [label for label in axes.get_xticklabels(which="both") if low <= label.get_position()[0] <= high]
    spans = sorted(tuple(label.get_window_extent().intervalx) for label in labels if label.get_text())
    assert len(spans) >= 2
    assert all(left[1] < right[0] for left, right in pairwise(spans))
