name: hopfield
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.10
  - numba>=0.61
  - numpy>=2.1
  - pillow>=11
  - pillow-heif>=0.21
  - python-calamine>=0.3
  - python-isal>=1.7
  - scipy>=1.15
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - nbval>=0.11
  - pytest>=8
  - pytest-xdist>=3.6
  - pip
  - pip:
      - -e .
