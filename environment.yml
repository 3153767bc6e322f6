# For Binder and conda. The versions are in requirements.txt.
name: epimodels-book
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
