n_sim: 6
replicates_per_seed: 4
deterministic_starts: 2
parameters:
  copy_number: 2000
  cue_strength: 1
  cue_start: 0
  cue_end: 8
  contact_start: 9
  reference_window: 1
  duration: 8
  settling_time: 1
  averaging_window: 2
  diffusion_window: 10
sweeps:
  mine:
    vary:
      strength:
      - 1
