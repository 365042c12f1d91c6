"""The wave-pinning equations with no bins, for tests: a spectral solver that shares no code with the engines."""

import numpy as np
from scipy import fft

SUBSITES = 64  # stimuli are averaged over so many places around each node, so that none falls between nodes


def _stimuli(point, nodes):
    """Functions of a centre that give the cue and the contact at the nodes."""
    fine = (np.arange(nodes * SUBSITES) + 0.5 - SUBSITES / 2) * point.length / (nodes * SUBSITES)

    def distance(centre):
        return (fine - centre + point.length / 2) % point.length - point.length / 2

    def box(centre, half, edge):
        d = distance(centre)
        return ((1 + np.tanh((half + d) / edge)) * (1 + np.tanh((half - d) / edge)) / 4).reshape(nodes, -1).mean(1)

    def contact(centre):
        if point.profile == "local":
            return point.strength * box(centre, point.half_width, point.edge_width)
        # The steady state on the ring itself, where the engines use that on a line.
        k = 2 * np.pi * fft.rfftfreq(fine.size, point.length / fine.size)
        source = fft.rfft(np.clip((point.half_width - np.abs(distance(centre))) / (fine[1] - fine[0]) + 0.5, 0, 1))
        inhibitor = fft.irfft(source / (1 + k**2 * point.inhibitor_diffusion / point.inhibitor_decay))
        return point.strength * inhibitor.reshape(nodes, -1).mean(1)

    return point.cue_strength * box(point.cue_centre, point.cue_half_width, point.cue_edge_width), contact


def turn(point, nodes=384):
    """Δθ-bar from the noise-free start, and the final membrane concentration. Second-order exponential steps."""
    k = 2 * np.pi * fft.rfftfreq(nodes, point.length / nodes)
    decay = np.outer([point.membrane_diffusion, point.cytosol_diffusion], k**2)
    state = np.zeros_like(decay, complex)
    state[:, 0] = nodes * np.array([point.initial_membrane, point.total_concentration - point.initial_membrane])
    sign = np.array([[1], [-1]])

    def run(seconds, cue=0.0, contact=0.0):
        """The membrane's first Fourier mode, at equal times from start to end."""
        nonlocal state
        on, off = 1 + cue, point.unbinding_rate * (1 + contact)

        def exchange(modes):
            membrane, cytosol = fft.irfft(modes)
            power = (membrane / point.saturation) ** point.hill_exponent
            binding = point.basal_rate + point.feedback_rate * power / (1 + power)
            return sign * fft.rfft(binding * on * cytosol - off * membrane)

        fastest = max(point.unbinding_rate * 10, np.max(off) * 2, point.feedback_rate * np.max(on) * 4)
        steps = int(seconds * fastest) + 1
        z = np.maximum(decay * seconds / steps, 1e-6)
        kept, first, second = np.exp(-z), -np.expm1(-z) / z, (np.expm1(-z) + z) / z**2
        modes = [state[0, 1]]
        for _ in range(steps if seconds else 0):
            rate = exchange(state)
            guess = kept * state + seconds / steps * first * rate
            state = guess + seconds / steps * second * (exchange(guess) - rate)
            modes.append(state[0, 1])
        return np.conj(modes)

    def mean(values):
        return np.trapezoid(values) / (len(values) - 1)

    cue, contact = _stimuli(point, nodes)
    run(point.cue_start)
    run(point.cue_end - point.cue_start, cue=cue)
    run(point.contact_start - point.reference_window - point.cue_end)
    reference = mean(run(point.reference_window))
    centre = np.angle(reference) / (2 * np.pi) * point.length
    path = [run(point.duration, contact=contact(centre + point.asymmetry)), run(point.settling_time)]
    path.append(run(point.averaging_window))
    angles = np.unwrap(np.angle(np.concatenate(path) / reference))
    return mean(angles[-len(path[-1]) :]), fft.irfft(state[0])
