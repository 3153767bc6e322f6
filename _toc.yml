format: jb-book
root: book/intro
parts:
  - caption: Methods
    chapters:
      - file: notebooks/primer
      - file: notebooks/primer_dynamics
  - caption: The five works
    chapters:
      - file: notebooks/hoti2017
      - file: notebooks/siddiqui2008
      - file: notebooks/shim2004
      - file: notebooks/knipl2013
      - file: notebooks/safan2006_eradication
      - file: notebooks/safan2006_demography
  - caption: Across the works
    chapters:
      - file: notebooks/comparison
      - file: book/report
      - file: notebooks/analyse_model
  - caption: Manual
    chapters:
      - file: book/guide/install
      - file: book/guide/rerun
      - file: book/guide/models
      - file: book/guide/formats
      - file: book/guide/analysis
      - file: book/guide/formulas
      - file: book/guide/continuation
      - file: book/guide/sweeps
      - file: book/guide/age
      - file: book/guide/api
      - file: book/guide/speed
      - file: book/guide/code
      - file: book/guide/chapters
      - file: book/guide/publishing
  - caption: Reference
    chapters:
      - file: book/glossary
      - file: book/references
