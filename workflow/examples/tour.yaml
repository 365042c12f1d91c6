# A one-minute tour: how strong must a contact be, and do more molecules help?
#   cilnoise run --cores 2 --configfile tour.yaml -- study

n_sim: 30
deterministic_starts: 5

sweeps:
  tour_strength:  # every combination of the values under `vary`, each with its control
    vary:
      strength: [0.05, 0.2, 1]
      copy_number: [6000, 15000]
    fixed: {duration: 30}

  tour_free:  # free cells get their mean squared displacement and D_P
    vary: {copy_number: [6000, 1e4, 15000]}
    fixed: {strength: 0}
