# Synthetic tracks against the model. This example also writes the tracks, as synthetic_tracks.csv.
#   cilnoise run --cores 2 --configfile experiment.yaml -- experiments
# The cells are made up. The head of their file has the true answers.

experiments:
  synthetic:
    tracks: synthetic_tracks.csv  # or a list, with a file for each field of view
    contact_distance: 20  # µm between centres
    copy_number: 2e6  # measured, if known
    # frame_interval: 120  # s, where the file counts frames
    # pixel_size: 0.65  # µm, where it counts pixels
