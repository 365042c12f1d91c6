"""One cell's whole history, and its kymograph and turn as two panels."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from cilnoise.drawing import style
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats

MOST_COLUMNS = 1000


class History(NamedTuple):
    point: Point  # with the contact that this cell met
    times: Floats
    concentration: Floats  # ρ_m / α_N, by time and bin
    dtheta: Floats  # at the last of the times, from t₀ on
    heading: float  # where the cell pointed at t₀, in µm

    @property
    def contact_end(self) -> float:
        return self.point.contact_start + self.point.duration

    @property
    def brightest(self) -> float:
        """The top of the colour scale, which a few outlying bins may pass."""
        return float(np.quantile(self.concentration, 0.995)) or 1.0


def _outline(axes: Axes, during: tuple[float, float], centre: float, half: float, length: float, **look: Any) -> None:
    """A box on the kymograph. What leaves at one edge of the ring comes in at the other."""
    start, end = during
    rim = [withStroke(linewidth=2, foreground=style.MEMBRANE(0))]
    for lap in (-length, 0, length):
        corner = start, centre % length + lap - half
        axes.add_artist(Rectangle(corner, end - start, 2 * half, fill=False, path_effects=rim, **look))


def draw_history(kymograph: Axes, turn: Axes, history: History) -> AxesImage:
    """The kymograph with its cue and contact, above Δθ(t)."""
    point, times = history.point, history.times
    image = kymograph.imshow(
        history.concentration[:: -(-times.size // MOST_COLUMNS)].T,
        style.MEMBRANE,
        vmin=0,
        vmax=history.brightest,
        origin="lower",
        aspect="auto",
        extent=(times[0], times[-1], 0, point.length),
    )
    kymograph.set(ylabel="Position (µm)", yticks=[0, point.length / 2, point.length])
    kymograph.tick_params(labelbottom=False)
    name: Any = {"ha": "center", "va": "bottom", "transform": kymograph.get_xaxis_transform()}
    if point.cue_strength and point.cue_end > point.cue_start:
        during = point.cue_start, point.cue_end
        _outline(kymograph, during, point.cue_centre, point.cue_half_width, point.length, ec=style.YELLOW, ls="--")
        kymograph.text(sum(during) / 2, 1.01, "cue", **name)
    if not point.is_free and point.duration:
        during = point.contact_start, history.contact_end
        _outline(kymograph, during, history.heading + point.asymmetry, point.half_width, point.length, ec=style.PURPLE)
        kymograph.text(sum(during) / 2, 1.01, "contact", **name)
        turn.axvspan(*during, color=style.PURPLE, alpha=0.2, linewidth=0)
    turn.axhline(0, color=style.GREY, linewidth=0.5)
    turn.plot(times[-history.dtheta.size :], history.dtheta)
    turn.set(xlabel="Time (s)", ylabel="Turn Δθ (rad)", xlim=(times[0], times[-1]))
    return image
