# conda env create -f environment.yml && conda activate demolib && demolib start
name: demolib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - alembic>=1.13
  - click>=8.1
  - ipython>=8.10
  - ipywidgets>=8.1
  - jupyter_client>=7.4.4
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - matplotlib>=3.8.4
  - mistune>=3
  - nbclient>=0.10
  - nbconvert>=7.16
  - nbformat>=5.10
  - nbgrader>=0.9.3
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pillow>=9
  - platformdirs>=3
  - psutil>=5.9
  - python-calamine>=0.3
  - tqdm>=4.66
  - traitlets>=5.6
  - pip
  - pip:
      - .
