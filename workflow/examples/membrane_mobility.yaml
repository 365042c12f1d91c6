# A study of the kinetics: does a more mobile membrane trade persistence for response?
#   cilnoise run --cores 8 --configfile membrane_mobility.yaml -- study

parameters:
  copy_number: 3e4

sweeps:
  mobility_response:
    vary:
      membrane_diffusion: [0.05, 0.1, 0.2, 0.4, 3]  # the last is too mobile to polarise
      profile: [local, diffusive]
    fixed: {half_width: 0.5}

  mobility_wandering:
    vary: {membrane_diffusion: [0.05, 0.1, 0.2, 0.4, 3]}
    fixed: {strength: 0}
