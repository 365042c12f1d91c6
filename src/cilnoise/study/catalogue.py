"""Every figure: its file name, its title, and what it is drawn from.

Figure `fig04` is drawn by the function of that name in `cilnoise.figures.<module>`, and its caption is
`workflow/report/fig04.rst`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class FigureEntry:
    key: str
    subject: str
    title: str
    module: str
    sweeps: tuple[str, ...] = ()  # whose tables it reads
    tables: tuple[str, ...] = ()  # other products that it reads; see `table_catalogue.py`
    kymographs: tuple[str, ...] = ()  # sweeps of which it shows one cell a point

    @property
    def stem(self) -> str:
        return f"figures/{self.key}_{self.subject}"

    @property
    def label(self) -> str:
        return "Fig. " + self.key.removeprefix("fig").lstrip("0")


_CONTACT = ("paper_asymmetry", "paper_strength", "paper_half_width", "paper_duration")
_ACCELERATION = ("paper_acceleration_asymmetry", "paper_acceleration_copy_number")
_PAIR = ("paper_free_and_contact",)

PAPER_FIGURES = (
    FigureEntry("fig01", "scheme", "The model", "schematics", tables=("profiles",)),
    FigureEntry("fig02", "kymographs", "A free cell and a cell in contact", "kymographs", kymographs=_PAIR),
    FigureEntry(
        "fig03",
        "copy_number_kymographs",
        "Free cells at three copy numbers",
        "kymographs",
        kymographs=("paper_free_examples",),
    ),
    FigureEntry(
        "fig04", "diffusion", "Diffusion of the polarity axis", "scaling", ("paper_diffusion",), ("diffusion_fits",)
    ),
    FigureEntry("fig05", "time_course", "The turn over time", "kymographs", ("paper_time_course",), kymographs=_PAIR),
    FigureEntry(
        "fig06",
        "distributions",
        "Turns by contact position and width",
        "distributions",
        ("paper_distribution_asymmetry", "paper_distribution_half_width"),
    ),
    FigureEntry(
        "fig07",
        "copy_number_distributions",
        "Turns by copy number",
        "distributions",
        ("paper_distribution_copy_number",),
    ),
    FigureEntry("fig08", "mean_response", "The mean turn", "responses", _CONTACT),
    FigureEntry("fig09", "snr", "Signal to noise", "responses", _CONTACT),
    FigureEntry(
        "fig10",
        "convergence",
        "Approach to the deterministic limit",
        "scaling",
        ("paper_copy_number",),
        ("extrapolation",),
    ),
    FigureEntry(
        "fig11",
        "acceleration",
        "Direction of acceleration",
        "accelerations",
        _ACCELERATION,
        ("accelerations", "measured_collisions"),
    ),
    FigureEntry("fig12", "concentrations", "Concentrations in cells", "volumes", tables=("concentrations",)),
    FigureEntry("figA1", "time_step", "The time step", "responses", ("paper_time_step",)),
    FigureEntry(
        "figC1",
        "strength_duration_distributions",
        "Turns by contact strength and duration",
        "distributions",
        ("paper_distribution_strength", "paper_distribution_duration"),
    ),
    FigureEntry("figD1", "profiles", "The two contact profiles", "schematics", tables=("profiles",)),
    FigureEntry(
        "figD2", "profile_distributions", "Turns under each profile", "distributions", ("paper_profile_width",)
    ),
    FigureEntry("figD3", "profile_response", "Reach of each profile", "responses", ("paper_profile_asymmetry",)),
)

_LARGE_N = ("beyond_langevin", "beyond_particles", "beyond_particles_large", "beyond_particles_million")
_NOISE = ("beyond_contact_position", "beyond_contact_everything")

BEYOND_FIGURES = (
    FigureEntry("figX1", "large_n_diffusion", "Diffusion up to N = 10⁷", "large_n", _LARGE_N, ("large_n",)),
    FigureEntry("figX2", "large_n_response", "The turn up to N = 10⁷", "large_n", _LARGE_N, ("large_n",)),
    FigureEntry(
        "figX3",
        "langevin_check",
        "The Langevin engine against particles",
        "large_n",
        (*_LARGE_N, "beyond_onset"),
        ("langevin_check",),
    ),
    FigureEntry("figX4", "theory", "D_P from theory", "large_n", tables=("theory",)),
    FigureEntry("figX5", "noise_split", "Intrinsic noise against contact noise", "noise", _NOISE, ("crossover",)),
    FigureEntry(
        "figX6",
        "pooled_acceleration",
        "Accelerations pooled over contact positions",
        "accelerations",
        ("beyond_pooled",),
        ("pooled_accelerations", "measured_collisions"),
    ),
)
