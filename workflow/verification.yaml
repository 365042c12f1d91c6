# The sweeps of `snakemake verification`. Cells at one point are compared between the engines, and with
# workflow/reference/ where that has the point.

sweeps:
  verify_local:  # the paper's own point
    vary: &both {engine: [particles, reference]}
    n_sim_factor: 0.6
    comparisons: false
  verify_diffusive_negative:
    vary: *both
    fixed: &diffusive {profile: diffusive, asymmetry: -2, half_width: 0.5, strength: 1.5}
    n_sim_factor: 0.4
    comparisons: false
  verify_seam:  # the cue and the contact both cross x = 0
    vary: *both
    fixed: &seam {cue_centre: 18.5, asymmetry: 2}
    n_sim_factor: 0.4
    comparisons: false
  verify_time_step:
    vary: *both
    fixed: {dt: 0.05}
    comparisons: false
  # Cells of `particles` are cheap, and more of them sharpen the two comparisons that have the fewest.
  verify_diffusive_negative_more: {fixed: *diffusive, n_sim_factor: 3, comparisons: false}
  verify_seam_more: {fixed: *seam, n_sim_factor: 3, comparisons: false}
  verify_independent:
    vary: {copy_number: [6000, 15000]}
    n_sim_factor: 6
    comparisons: false
  verify_independent_free:
    fixed: {strength: 0, duration: 80}
    n_sim_factor: 6
    comparisons: false
