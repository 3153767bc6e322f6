"""`python -m epimodels` is the `epimodels` command."""

from .cli import main

if __name__ == "__main__":
    main()
