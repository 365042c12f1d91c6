"""D_P at large N, from the shot noise of the molecules projected onto the peak's translation mode.

To first order in the noise, only its component along the mode that shifts the peak accumulates; all else
decays. The left eigenvector of that mode picks the component out. docs/beyond.md has the formulas.
"""

from dataclasses import dataclass

import numpy as np
from scipy import integrate, linalg

from cilnoise.errors import InputError, NoStablePeakError
from cilnoise.model import kinetics
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats

MAX_BINS = 1000  # the eigenproblem is dense
# A mode that relaxes by less than this over the window of the MSD counts as free.
_FREE_RELAXATION = 0.1
_AT_REST = 1e-7  # of k_off K
_MAX_STEPS = 2000


@dataclass(frozen=True)
class DiffusionTheory:
    """The parts of D_P · N, in rad²/s."""

    reactions: float
    membrane_diffusion: float
    cytosol_diffusion: float

    @property
    def total(self) -> float:
        return self.reactions + self.membrane_diffusion + self.cytosol_diffusion


class _Equations:
    """The deterministic model on the bins, for a state [ρ_m, ρ_c]."""

    def __init__(self, point: Point) -> None:
        self.point = point
        identity = np.eye(point.n_bins)
        laplacian = (np.roll(identity, 1, 0) - 2 * identity + np.roll(identity, -1, 0)) / point.bin_width**2
        self.diffusion = linalg.block_diag(point.membrane_diffusion * laplacian, point.cytosol_diffusion * laplacian)

    def rate(self, state: Floats) -> Floats:
        membrane, cytosol = np.split(state, 2)
        net = kinetics.binding_rate(membrane, self.point) * cytosol - self.point.unbinding_rate * membrane
        return self.diffusion @ state + np.concatenate([net, -net])

    def jacobian(self, state: Floats) -> Floats:
        point, (membrane, cytosol) = self.point, np.split(state, 2)
        ratio, exponent = membrane / point.saturation, point.hill_exponent
        slope = point.feedback_rate * exponent * ratio ** (exponent - 1) / (1 + ratio**exponent) ** 2
        by_membrane = np.diag(slope / point.saturation * cytosol - point.unbinding_rate)
        by_cytosol = np.diag(kinetics.binding_rate(membrane, point))
        return self.diffusion + np.block([[by_membrane, by_cytosol], [-by_membrane, -by_cytosol]])

    def parity_basis(self, sign: int) -> Floats:
        """Orthonormal columns for the states that are even (+1) or odd (−1) about the middle of the ring."""
        identity = np.eye(self.point.n_bins)
        columns = (identity + sign * identity[::-1])[:, : (self.point.n_bins + (sign > 0)) // 2]
        return linalg.block_diag(*[columns / np.linalg.norm(columns, axis=0)] * 2)


def _relax(equations: _Equations, start: Floats) -> Floats:
    """Follow the equations until they rest. The state is kept even, so it cannot drift."""
    point, even = equations.point, equations.parity_basis(+1)
    solver = integrate.BDF(
        lambda _, state: even.T @ equations.rate(even @ state),
        0,
        even.T @ start,
        np.inf,
        jac=lambda _, state: even.T @ equations.jacobian(even @ state) @ even,
        rtol=1e-6,
        atol=1e-9 * point.saturation,
    )
    for _ in range(_MAX_STEPS):
        solver.step()
        state = even @ solver.y
        # Longer steps from here on would only magnify rounding errors, and stall the solver.
        if np.abs(equations.rate(state)).max() < _AT_REST * point.unbinding_rate * point.saturation:
            return state
        if solver.status != "running":
            break
    raise NoStablePeakError(
        "no stable peak was found: the solver did not converge. Use rates and diffusion constants that lie closer "
        "together, or fewer bins."
    )


def _stationary_peak(equations: _Equations) -> Floats:
    """Relax a block of the width that the total mass calls for."""
    point = equations.point
    plateaus = kinetics.plateaus(point)
    if plateaus is None:
        raise NoStablePeakError("no stable peak: these kinetics are not bistable at any cytosolic concentration.")
    share = (point.total_concentration - plateaus.cytosol - plateaus.low) / (plateaus.high - plateaus.low)
    distance = np.abs(np.arange(point.n_bins) + 0.5 - point.n_bins / 2)
    inside = np.clip(np.clip(share, 0.1, 0.9) * point.n_bins / 2 - distance + 0.5, 0, 1)
    membrane = plateaus.low + (plateaus.high - plateaus.low) * inside
    start = np.concatenate([membrane, np.full(point.n_bins, point.total_concentration - membrane.mean())])
    state = _relax(equations, start)
    if np.ptp(state[: point.n_bins]) < 1e-3 * plateaus.high:
        raise NoStablePeakError("no stable peak: a peak decays to the uniform state with these kinetics.")
    return state


def _angle_response(equations: _Equations, peak: Floats) -> Floats:
    """The lasting turn of the polarity, in rad, for a unit of concentration added to each bin."""
    point = equations.point
    # Of the Jacobian's two null vectors, mass is even and translation is odd.
    odd = equations.parity_basis(-1)
    rates, left, right = linalg.eig(odd.T @ equations.jacobian(peak) @ odd, left=True)
    slowest = np.argmax(rates.real)
    if abs(rates[slowest]) * point.diffusion_window > _FREE_RELAXATION:
        raise NoStablePeakError(
            f"no freely wandering peak: its position relaxes at {rates[slowest].real:.2g}/s, so it is unstable or "
            "pinned to the bins. Raise n_bins or membrane_diffusion."
        )
    shift, response = odd @ right[:, slowest].real, odd @ left[:, slowest].real
    angle = 2 * np.pi * (np.arange(point.n_bins) + 0.5) / point.n_bins - np.pi
    turn_per_shift = (shift[: point.n_bins] @ np.sin(angle)) / (peak[: point.n_bins] @ np.cos(angle))
    return response * turn_per_shift / (response @ shift)


def predict_diffusion(point: Point) -> DiffusionTheory:
    if point.n_bins > MAX_BINS:
        raise InputError(f"n_bins = {point.n_bins} is not allowed for the theory: use at most {MAX_BINS}.")
    equations = _Equations(point)
    peak = _stationary_peak(equations)
    membrane, cytosol = np.split(peak, 2)
    by_membrane, by_cytosol = np.split(_angle_response(equations, peak), 2)

    def hops(concentration: Floats, response: Floats, diffusion: float) -> float:
        crossings = diffusion / point.bin_width**2 * (concentration + np.roll(concentration, -1))
        return float(crossings @ (np.roll(response, -1) - response) ** 2)

    switches = kinetics.binding_rate(membrane, point) * cytosol + point.unbinding_rate * membrane
    # One molecule is n_bins · C / N in concentration, and D is half the variance gained per second.
    scale = point.n_bins * point.total_concentration / 2
    return DiffusionTheory(
        scale * float(switches @ (by_membrane - by_cytosol) ** 2),
        scale * hops(membrane, by_membrane, point.membrane_diffusion),
        scale * hops(cytosol, by_cytosol, point.cytosol_diffusion),
    )
