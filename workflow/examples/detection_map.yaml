# A map over two parameters: which contacts can a cell tell from its own noise?
#   cilnoise run --cores 8 --configfile detection_map.yaml -- study

sweeps:
  detection:
    vary:
      asymmetry: [1, 2, 3, 4, 5, 6, 7]
      strength: [0.03, 0.1, 0.3, 1, 3]
    fixed: {duration: 30}
