# conda env create -f environment.yml && conda activate demolib && demolib start
name: demolib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - click>=8.1
  - ipywidgets>=8.1.6
  - jupyterlab>=4.7
  - matplotlib>=3.10.7
  - nbgrader>=0.9.6
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - psutil>=5.9
  - tqdm>=4.66
  - pip
  - pip:
      - .
