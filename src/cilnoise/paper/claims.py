"""What the paper says, in our words, and how each statement is put to the test.

Where it says "about" or "close to", the range is ±10%. No dependence means a change of under 5% in a mean
and 25% in an SNR. Negligible means under a tenth of the default turn.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi
from typing import Any

import numpy as np

from cilnoise.model.parameters import Point
from cilnoise.model.profiles import inhibitor_range
from cilnoise.paper.evidence import Evidence, NotTestable, area, exact, ratio, share
from cilnoise.statistics.estimates import Estimate
from cilnoise.statistics.verdicts import Number, Trend, Within


@dataclass(frozen=True)
class Claim:
    id: str
    figure: str
    text: str
    rule: Number | Within | Trend
    measure: Callable[[Evidence], Any]


def about(value: float) -> Within:
    return Within(0.9 * value, 1.1 * value)


POSITIVE, NEGLIGIBLE = Within(low=0), Within(-0.15, 0.15)
RISES, FALLS = Trend(+1), Trend(-1)
D2 = {"strength": 1.5, "asymmetry": 1}
D3 = {"strength": 1.5, "half_width": 0.5}
GRIDS = {"asymmetry": (1, 9), "strength": (0.05, 3), "half_width": (0.25, 5), "duration": (5, 240)}


def _grid(run: Evidence, name: str) -> list[Any]:
    return run.along(f"paper_{name}", name, *GRIDS[name])


def _contact_grids(run: Evidence) -> list[Any]:
    return [entry for name in GRIDS for entry in _grid(run, name)]


def _gap_between_peaks(run: Evidence) -> Estimate:
    """A single peak around zero, Gaussian or flat, has at least a quarter of its cells in this band."""
    size = np.abs(run.cell_turns(asymmetry=0))
    return share(size < size.sum() / max(1, size.size) / 2)


def _lowest_snr(run: Evidence) -> Estimate:
    snrs = run.snrs(_contact_grids(run))
    return min(snrs, key=lambda snr: -np.inf if np.isnan(snr.value) else snr.value)


def _no_collisions(_: Evidence) -> Estimate:
    raise NotTestable("The paper compares by eye, with collisions whose contact positions are unknown.")


# fmt: off
CLAIMS = (
    Claim("deterministic_turn", "fig10", "The deterministic model turns by this angle (rad)",
          Number("1.528"), lambda run: run.at().deterministic_turn()),
    Claim("intercept", "fig10", "Mean turn as N → ∞, fitted over N = 10³ to 10⁵ (rad)",
          Number("1.530", 0.005), lambda run: run.intercept(1000)),
    Claim("intercept_large_n", "fig10", "Mean turn as N → ∞, fitted over N ≥ 10⁴ (rad)",
          Number("1.530", 0.005), lambda run: run.intercept(10000)),
    Claim("a", "fig04", "a in D_P = a / N (rad²/s)",
          Number("5.70", 0.15), lambda run: run.diffusion_fit("a")),
    Claim("b", "fig04", "b in D_P = b N^(−κ) (rad²/s)",
          Number("3.16", 0.26), lambda run: run.diffusion_fit("b")),
    Claim("ln_b", "fig04", "The printed b of D_P = b N^(−κ), read as ln b",
          Number("3.16", 0.26), lambda run: run.diffusion_fit("ln_b")),
    Claim("power_law_15000", "fig04", "D_P at N = 15000 by the paper's power law as printed (rad²/s)",
          Number("5.5e-5"), lambda run: run.at(strength=0).slopes(run.cohort).estimate),
    Claim("kappa", "fig04", "κ in D_P = b N^(−κ), over N = 5000 to 25000",
          Number("1.14", 0.02), lambda run: run.diffusion_fit("kappa")),
    Claim("kappa_large_n", "fig04", "κ in D_P = b N^(−κ), over N > 10⁴",
          Number("1.03", 0.03), lambda run: run.diffusion_fit("kappa", above=10**4)),
    Claim("d_p_15000", "fig04", "D_P at N = 15000, from a (rad²/s)",
          Number("3.8e-4"), lambda run: run.diffusion(15000)),
    Claim("d_p_40000", "fig04", "D_P at N = 40000, from a (rad²/s)",
          Number("1.4e-4"), lambda run: run.diffusion(40000)),
    Claim("persistence_15000", "fig04", "Persistence time 1 / D_P at N = 15000 (h)",
          Number("0.7"), lambda run: run.persistence_hours(15000)),
    Claim("persistence_40000", "fig04", "Persistence time at N = 40000 (h)",
          Number("2"), lambda run: run.persistence_hours(40000)),
    Claim("persistence_26000", "fig04", "Persistence time at N = 26000 is close to the 1.23 h of fibroblasts (h)",
          about(1.23), lambda run: run.persistence_hours(26000)),
    Claim("no_peak_2000", "fig03", "No lasting peak at N = 2000: share of cells with one at both t₀ and t₀ + 75 s",
          Within(high=0.5), lambda run: run.lasting_peak_share(2000)),
    Claim("peak_5000", "fig03", "A lasting peak at N = 5000: share of cells with one at both t₀ and t₀ + 75 s",
          Within(low=0.5), lambda run: run.lasting_peak_share(5000)),
    Claim("two_peaks", "fig06", "Two peaks at δx = 0: share of cells that turn by under half the mean size",
          Within(high=0.25), _gap_between_peaks),
    Claim("equal_peaks", "fig06", "The two peaks at δx = 0 are equally likely: share of cells with Δθ < 0",
          Number("0.50"), lambda run: share(run.cell_turns(asymmetry=0) > 0)),
    Claim("broadening", "fig06", "The distribution broadens near σ = 3.5: SD there minus SD at 1.5 (rad)",
          POSITIVE, lambda run: run.statistic("sd", half_width=3.5).minus(run.statistic("sd"))),
    Claim("narrowing", "fig07", "More molecules narrow the distribution: SD at N = 6000 minus at 10⁵ (rad)",
          POSITIVE, lambda run: run.statistic("sd", copy_number=6000).minus(run.statistic("sd", copy_number=1e5))),
    Claim("above_deterministic", "fig08", "The stochastic mean exceeds the deterministic turn: mean excess (rad)",
          POSITIVE, lambda run: run.excess_over_deterministic(_contact_grids(run))),
    Claim("turn_asymmetry", "fig08", "The mean turn falls with δx (rad)",
          FALLS, lambda run: run.turns(_grid(run, "asymmetry"))),
    Claim("turn_strength", "fig08", "The mean turn rises with c₀ (rad)",
          RISES, lambda run: run.turns(_grid(run, "strength"))),
    Claim("turn_duration", "fig08", "The mean turn rises with T (rad)",
          RISES, lambda run: run.turns(_grid(run, "duration"))),
    Claim("snr_strength", "fig09", "SNR rises with c₀",
          RISES, lambda run: run.snrs(_grid(run, "strength"))),
    Claim("snr_half_width", "fig09", "SNR rises with σ",
          RISES, lambda run: run.snrs(_grid(run, "half_width"))),
    Claim("snr_asymmetry", "fig09", "SNR falls with δx",
          FALLS, lambda run: run.snrs(_grid(run, "asymmetry"))),
    Claim("snr_duration_rise", "fig09", "SNR peaks in T, the rise: SNR at 60 s minus SNR at 5 s",
          POSITIVE, lambda run: run.statistic("snr").minus(run.statistic("snr", duration=5))),
    Claim("snr_duration_fall", "fig09", "SNR peaks in T, the fall: SNR at 60 s minus SNR at 240 s",
          POSITIVE, lambda run: run.statistic("snr").minus(run.statistic("snr", duration=240))),
    Claim("snr_everywhere", "fig09", "SNR is about 1 or more across the whole range: the lowest SNR",
          Within(low=0.9), _lowest_snr),
    Claim("snr_copy_number", "fig10", "SNR rises with N",
          RISES, lambda run: run.snrs(run.along("paper_copy_number", "copy_number", 1000, 10**5))),
    Claim("like_experiment", "fig11", "Head-on accelerations resemble those of neural crest cells",
          Within(), _no_collisions),
    Claim("volume", "fig12", "Volume of the simulated cell (µm³)",
          Number("135"), lambda run: run.concentration("simulated_volume")),
    Claim("concentration_lowest", "fig12", "Concentration at N = 10³ (µM)",
          Number("0.012"), lambda run: run.concentration("simulated_lowest")),
    Claim("concentration_default", "fig12", "Concentration at N = 15000 (µM)",
          Number("0.18"), lambda run: run.concentration("simulated_default")),
    Claim("concentration_highest", "fig12", "Concentration at N = 10⁵ (µM)",
          Number("1.23"), lambda run: run.concentration("simulated_highest")),
    Claim("rac1", "fig12", "Mean Rac1 concentration in HeLa cells (µM)",
          Number("0.9"), lambda run: run.concentration("Rac1")),
    Claim("cdc42", "fig12", "Mean Cdc42 concentration in HeLa cells (µM)",
          Number("0.5"), lambda run: run.concentration("Cdc42")),
    Claim("dt_mean", "figA1", "The mean turn does not depend on Δt: relative change over two decades",
          Within(-0.05, 0.05), lambda run: run.drift_with_time_step(of_snr=False)),
    Claim("dt_snr", "figA1", "The SNR does not depend on Δt: relative change over two decades",
          Within(-0.25, 0.25), lambda run: run.drift_with_time_step(of_snr=True)),
    Claim("control_broadens", "figC1", "The control broadens with time: its SD at T = 240 s minus at 10 s (rad)",
          POSITIVE,
          lambda run: run.statistic("control_sd", duration=240).minus(run.statistic("control_sd", duration=10))),
    Claim("lambda", "figD1", "Range of the inhibitor, λ (µm)",
          Number("2.24"), lambda _: exact(inhibitor_range(Point()))),
    Claim("equal_areas", "figD1", "c(x) and I(x) have about equal areas for narrow contacts: ratio at σ = 0.1",
          about(1), lambda _: ratio(exact(area("local", 0.1)), exact(area("diffusive", 0.1)))),
    Claim("local_quarter_turn", "figD2", "A local contact with σ = 0.5 turns the cell by about π/2 (rad)",
          about(pi / 2), lambda run: run.turn(**D2, half_width=0.5)),
    Claim("diffusive_half_turn", "figD2", "The diffusing inhibitor with σ = 1 turns it by about π (rad)",
          about(pi), lambda run: run.turn(**D2, half_width=1, profile="diffusive")),
    Claim("diffusive_rear", "figD3", "The diffusing inhibitor turns the cell even at δx = 8 (rad)",
          POSITIVE, lambda run: run.turn(**D3, asymmetry=8, profile="diffusive")),
    Claim("local_rear", "figD3", "A local contact at δx = 8 has a negligible effect (rad)",
          NEGLIGIBLE, lambda run: run.turn(**D3, asymmetry=8)),
)
# fmt: on
