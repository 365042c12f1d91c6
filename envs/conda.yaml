# conda env create -f envs/conda.yaml && conda activate cilnoise
name: cilnoise
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
