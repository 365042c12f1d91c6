n_sim: 6
deterministic_starts: 2
master_seed: 1
cohort: single_peak
parameters: {copy_number: 2000, asymmetry: 1.5, half_width: 1.5, strength: 1.0, duration: 8.0, profile: local,
  edge_width: 1.0, inhibitor_diffusion: 0.5, inhibitor_decay: 0.1, basal_rate: 0.067, feedback_rate: 1.0,
  unbinding_rate: 1.0, saturation: 1.0, hill_exponent: 2, membrane_diffusion: 0.1, cytosol_diffusion: 10.0,
  total_concentration: 2.3, initial_membrane: 0.3, length: 20.0, cue_strength: 1.0, cue_half_width: 2.0,
  cue_edge_width: 0.5, cue_centre: 10.0, cue_start: 0.0, cue_end: 8.0, contact_start: 9.0, reference_window: 1.0,
  settling_time: 1.0, averaging_window: 2.0, diffusion_window: 10.0, sample_interval: 0.1, trace_interval: 1.0,
  peak_smoothing: 1.0, engine: particles, dt: 0.01, n_bins: 100, deterministic_dt: 0.0016666666666666668,
  initial_noise: 0.01, asymmetry_spread: 0.0, half_width_spread: 0.0, strength_spread: 0.0, duration_spread: 0.0,
  asymmetry_distribution: normal, half_width_distribution: lognormal, strength_distribution: lognormal,
  duration_distribution: lognormal, cells_per_contact: 1}
sweeps:
  mine:
    vary:
      strength: [1.0]
