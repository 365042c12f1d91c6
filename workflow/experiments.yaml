# The model's side of `snakemake experiments`. A config of yours can redefine these sweeps like any other.

sweeps:
  experiments_response:  # the turn without molecular noise, which the fit interpolates
    vary:
      strength: [0.015, 0.03, 0.05, 0.08, 0.125, 0.2, 0.3, 0.5, 1, 2, 4]
      half_width: [0.25, 0.75, 1.5, 2, 2.5, 3, 3.5, 4, 5]
    fixed: &noise_free
      <<: &any_bearing  # on one side of the 20 µm ring: the other is its mirror image
        asymmetry: 5
        asymmetry_spread: 2.8867
        asymmetry_distribution: uniform
        half_width_spread: 0
        strength_spread: 0
        duration_spread: 0
        cells_per_contact: 1
      engine: deterministic
      initial_noise: 0
    comparisons: false
  experiments_noise:  # what molecules add to it
    vary:
      strength: [0.05, 0.125, 0.5, 2]
      half_width: [0.75, 2, 3, 4]
    fixed: {<<: *any_bearing, engine: langevin, copy_number: 1e4}
    n_sim_factor: 2
    comparisons: false

  # Fig. X7, in `snakemake beyond`
  experiments_design_curve:
    fixed: *noise_free
    comparisons: false
  experiments_design_noise:
    vary: {copy_number: [1e4, 1e5, 1e6]}
    fixed: {<<: *any_bearing, engine: langevin}
    n_sim_factor: 5
    comparisons: false
