"""A cell's history as a GIF: the ring, beside its kymograph and its turn."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Wedge
from PIL import Image

from cilnoise import files
from cilnoise.drawing import style
from cilnoise.errors import InputError
from cilnoise.explore.history import History, draw_history
from cilnoise.model import profiles
from cilnoise.model.cell import simulate_cell
from cilnoise.model.engines import centres
from cilnoise.model.parameters import Point
from cilnoise.model.portable import TAU, Floats
from cilnoise.sweeps.replay import whole_history

FRAMES, FRAME_MS, LAST_FRAME_MS = 121, 80, 2000
MOST_DOTS = 3000
INNER, OUTER = 0.8, 1.0  # radii of the membrane
NIGHT, BAND, MOLECULE, PALE = "#04120a", "#15291d", "#8df0a4", "#c5d1ca"
DARK = {
    **dict.fromkeys(["figure.facecolor", "axes.facecolor"], NIGHT),
    **dict.fromkeys(["text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"], PALE),
    **dict.fromkeys(["font.size", "xtick.labelsize", "ytick.labelsize"], 9),
    "lines.linewidth": 1.5,
}


class Ring:
    """As on the live page, x runs clockwise from the bottom. A history knows molecules only by bin, so a dot's place
    within its bin is arbitrary.
    """

    def __init__(self, axes: Axes, history: History) -> None:
        self.history, point = history, history.point
        axes.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal")
        axes.set_axis_off()
        axes.add_patch(Wedge((0, 0), OUTER, 0, 360, width=OUTER - INNER, color=BAND))

        # Each dot has its place, and shows while its bin's concentration is above its own level.
        molecule = 1 / (point.bin_width * point.molecules_per_unit)
        fullest = history.concentration.sum(axis=1).max()
        spacing = max(molecule, fullest / MOST_DOTS)
        self.levels = np.arange(spacing / 2, history.concentration.max(), spacing)[:, None]
        along, across = np.random.default_rng(0).random((2, self.levels.size, point.n_bins))
        self.places = self.at((np.arange(point.n_bins) + along) * point.bin_width, INNER + (OUTER - INNER) * across)
        size = min(2.5, 65 / np.sqrt(1 + fullest / spacing))
        (self.dots,) = axes.plot([], [], "o", color=MOLECULE, markersize=size, markeredgewidth=0)

        x, touched = np.linspace(0, point.length, 361), history.heading + point.asymmetry
        self.cue = self._stimulus(axes, "cue", x, profiles.cue(x, point), point.cue_centre, style.YELLOW)
        self.contact = self._stimulus(axes, "contact", x, profiles.contact(x, touched, point), touched, style.PURPLE)
        self.before = axes.plot(*self.at(history.heading, np.array([0, INNER])), ":", color="white", linewidth=1)
        self.arrow = FancyArrowPatch((0, 0), (0, 0), arrowstyle="-|>", mutation_scale=18, color="white", linewidth=2.5)
        axes.add_patch(self.arrow)
        directions = self.at(centres(point.n_bins, point.length), 1.0)
        self.polarity = history.concentration @ directions.T / (point.n_bins * point.total_concentration)
        for artist in (self.dots, self.arrow, *self.cue, *self.contact, *self.before):
            artist.set_animated(True)

    def at(self, x: Floats | float, radius: Floats | float) -> Floats:
        angle = TAU * np.asarray(x) / self.history.point.length
        return np.array([-radius * np.sin(angle), -radius * np.cos(angle)])

    def _stimulus(self, axes: Axes, name: str, x: Floats, boost: Floats, centre: float, colour: str) -> list[Artist]:
        if not boost.any():
            return []
        base = OUTER + 0.02
        edge = np.hstack([self.at(x, base + 0.24 * boost / (1 + boost)), self.at(x[::-1], base)])
        tilt = (90 - 360 * centre / self.history.point.length) % 180 - 90  # along the ring, never upside down
        right, up = self.at(centre, 1.25)
        label = axes.text(right, up, name, color=colour, ha="center", va="center", rotation=tilt)
        return [*axes.fill(*edge, color=colour, linewidth=0), label]

    def artists(self, sample: int) -> list[Artist]:
        history, point, time = self.history, self.history.point, self.history.times[sample]
        self.dots.set_data(self.places[:, self.levels < history.concentration[sample]])
        size = np.hypot(*self.polarity[sample])
        self.arrow.set_positions((0, 0), self.polarity[sample] * min(INNER, 0.15 + 4.5 * size) / max(size, 1e-12))
        return [
            self.dots,
            *(self.cue if point.cue_start <= time < point.cue_end else []),
            *(self.contact if point.contact_start <= time < history.contact_end else []),
            *(self.before if time >= point.contact_start else []),
            self.arrow,
        ]


def _stage(history: History, time: float) -> str:
    """What is being done to the cell. How it responds is for the picture to show."""
    point = history.point
    if point.cue_strength and point.cue_start <= time < point.cue_end:
        return "A cue favours binding on one side"
    if point.is_free or time < point.contact_start:
        return "Molecules bind to the membrane, and bound ones attract more"
    return "A contact knocks molecules off the membrane" if time < history.contact_end else "The contact is over"


def _frames(history: History) -> Iterator[Image.Image]:
    figure = Figure(figsize=(8.4, 3.6), dpi=100)
    canvas = FigureCanvasAgg(figure)
    ring = Ring(figure.add_axes((0.01, 0.02, 0.375, 0.86)), history)
    kymograph, turn = figure.add_axes((0.475, 0.45, 0.5, 0.37)), figure.add_axes((0.475, 0.135, 0.5, 0.26))
    draw_history(kymograph, turn, history)
    turn.lines[-1].set_color("white")
    figure.align_ylabels([kymograph, turn])
    caption = figure.text(0.025, 0.925, "", color="white", fontsize=11.5, animated=True)
    clock = figure.text(0.975, 0.925, "", ha="right", fontsize=10, animated=True)
    cell = "no noise" if history.point.engine == "deterministic" else f"N = {history.point.copy_number:,}"
    curtains = [axes.axvspan(0, 0, color=NIGHT, alpha=0.8, linewidth=0, animated=True) for axes in (kymograph, turn)]
    canvas.draw()
    backdrop = canvas.copy_from_bbox(figure.bbox)
    for sample in np.unique(np.linspace(0, history.times.size - 1, FRAMES).round().astype(int)):
        time = float(history.times[sample])
        caption.set_text(_stage(history, time))
        clock.set_text(f"{cell}    t = {time:\N{FIGURE SPACE}>3.0f} s")
        for curtain in curtains:
            curtain.set_bounds(time, 0, history.times[-1] - time, 1)
        canvas.restore_region(backdrop)
        for artist in (*ring.artists(sample), *curtains, caption, clock):
            figure.draw_artist(artist)
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _palette() -> Image.Image:
    """Few colours, the same in every frame: a GIF then stores only the pixels that change."""
    fades = [np.linspace(to_rgb(NIGHT), to_rgb(ink), 8) for ink in ("white", style.PURPLE, style.YELLOW)]
    dots = np.linspace(to_rgb(BAND), to_rgb(MOLECULE), 4)
    colours = np.vstack([*fades, dots, style.MEMBRANE(np.linspace(0, 1, 20))[:, :3]])
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.unique(np.rint(255 * colours).astype(np.uint8), axis=0).tobytes())
    return palette


def check_name(path: Path) -> Path:
    if path.suffix.lower() != ".gif" or path.is_dir():
        raise InputError(f"{path} cannot hold the movie. Name a file that ends in .gif.")
    return path


def save(history: History, path: Path) -> None:
    palette = _palette()
    with matplotlib.style.context(["default", style.RC, DARK]):
        first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in _frames(history))
    durations = [FRAME_MS] * len(rest) + [LAST_FRAME_MS]
    with files.atomic(path) as temporary:
        first.save(temporary, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def film(gif: Path, parameters: dict[str, Any], master_seed: int, realization: int = 0) -> None:
    """One cell from start to end. The dots are its bound molecules, and the arrow is its polarity."""
    cell = simulate_cell(Point.parse(parameters), master_seed, realization, from_start=True)
    save(History(cell.collision, *whole_history(cell), cell.dtheta, cell.measures["centre_at_contact"]), gif)
