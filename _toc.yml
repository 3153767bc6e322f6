format: jb-book
root: book/intro
parts:
  - caption: The five works
    chapters:
      - file: notebooks/knipl2013
  - caption: Manual
    chapters:
      - file: book/references
