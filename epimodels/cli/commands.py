"""The commands and their options."""

import atexit
import gc
import sys
from pathlib import Path
from typing import Any

import click

from ..errors import ComputationError, InputError

# Each command imports what it needs, so that none pays for the others' libraries.

#: A count of objects above that of all the libraries together.
_MORE_THAN_IMPORTED = 1_000_000

_parameters = click.option(
    "-p",
    "--parameter",
    "pairs",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="Change a parameter. 1/52 and 1e-3 are numbers.",
)
_infected = click.option(
    "--infected", metavar="NAME,NAME", help="The infected compartments, for SBML and .ode files."
)
_jobs = click.option("--jobs", type=click.IntRange(1), metavar="N", help="How many cores to use.")


def _rest_the_collector() -> None:
    """Keep the garbage collector off what a new process imports, none of which is garbage.

    It would walk through SymPy again and again, and once more at the exit: a quarter of the time.
    """
    if "sympy" not in sys.modules:
        gc.set_threshold(_MORE_THAN_IMPORTED)
        atexit.register(gc.freeze)


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except (InputError, ComputationError) as error:
            click.echo(f"Error: {error}", err=True)
            sys.exit(2 if isinstance(error, InputError) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="epimodels-book")
def main() -> None:
    """Build the book, rerun its chapters, or analyse a model of your own."""
    if hasattr(sys.stdout, "reconfigure"):  # a console's code page may lack a model's Greek
        sys.stdout.reconfigure(errors="backslashreplace")


@main.command()
@click.argument("chapters", nargs=-1)
@click.option(
    "--out", type=Path, default="_build", metavar="DIR", help="The book lands in DIR/html."
)
@_jobs
def build(chapters: tuple[str, ...], out: Path, jobs: int | None) -> None:
    """Run the chapters that changed, check the ledger, and build the book."""
    from ..publish.build import build

    click.echo(build(chapters, out, jobs))


@main.command()
@click.option("--out", type=Path, default="_build", metavar="DIR", help="The book is in DIR/html.")
def pdf(out: Path) -> None:
    """Print the built book to DIR/html/book.pdf, and link its pages to that."""
    from ..publish.pdf import print_book

    click.echo(print_book(out / "html"))


@main.command()
@click.argument("chapter")
@_parameters
@click.option("-f", "--file", type=Path, metavar="FILE", help="Parameters in YAML or JSON.")
@click.option("-o", "--output", type=Path, required=True, metavar="OUT", help=".ipynb or .html")
def run(chapter: str, pairs: tuple[tuple[str, str], ...], file: Path | None, output: Path) -> None:
    """Run one chapter with other parameters."""
    from ..publish.run import run

    run(chapter, pairs, file, output)
    click.echo(output)


@main.command()
@click.argument("model")
@_infected
@_parameters
@click.option(
    "--vary",
    nargs=3,
    multiple=True,
    metavar="NAME LOW HIGH",
    help="The diagram's parameter and range. A second adds curves in two parameters.",
)
@click.option("--cycles", is_flag=True, help="Follow periodic orbits from the Hopf points.")
@click.option("--show", metavar="EXPRESSION", help="The vertical axis of the report's diagram.")
@click.option("--json", "as_json", is_flag=True, help="Print the data in place of the summary.")
@click.option("-o", "--output", type=Path, metavar="report.html", help="Also write a report.")
def analyse(model: str, **options: Any) -> None:
    """Analyse a model file or a built-in model."""
    _rest_the_collector()
    from .analysis_output import print_analysis

    print_analysis(model, **options)


@main.command()
@click.argument("model")
@_infected
@click.option(
    "--grid",
    nargs=4,
    multiple=True,
    metavar="NAME LOW HIGH COUNT",
    help="COUNT evenly spaced values of a parameter. Repeat it for more axes.",
)
@_parameters
@click.option("-o", "--output", type=Path, required=True, metavar="OUT.csv", help="The table.")
@click.option("--plot", type=Path, metavar="FILE", help="A regime map: .png, .svg or .pdf")
@_jobs
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
def sweep(model: str, output: Path, **options: Any) -> None:
    """Tabulate R0, the endemic states and their stability over a grid of parameters."""
    from .convert import with_advice
    from .sweep_table import sweep_table

    try:
        note = sweep_table(model, output=output, **options)
    except InputError as error:
        raise InputError(with_advice(str(error), model, options["infected"])) from None
    if note:
        click.echo(with_advice(note, model, options["infected"]), err=True)
    click.echo(output)


@main.command()
@click.argument("model")
@click.argument("output", type=Path, metavar="OUT")
@_infected
@_parameters
def convert(
    model: str, output: Path, infected: str | None, pairs: tuple[tuple[str, str], ...]
) -> None:
    """Write a model as YAML (.yml), for XPPAUT (.ode) or as SBML (.xml)."""
    from .convert import convert

    if remark := convert(model, output, infected, pairs):
        click.echo(remark, err=True)
    click.echo(output)


@main.command("list")
def list_() -> None:
    """List the chapters with their parameters, and the built-in models."""
    from ..publish.ledger import read_ledger
    from ..publish.run import declared
    from ..publish.sources import chapters
    from ..systems import built_in

    click.echo("Chapters")
    for chapter in chapters():
        click.echo(f"\n  {chapter}: {read_ledger(chapter).title}")
        for name, default, meaning in declared(chapter):
            click.echo(f"    {f'{name} = {default}':<34} {meaning}")
    click.echo("\nBuilt-in models\n")
    for name, model in built_in().items():
        click.echo(f"  {name:<36} {model.name}")
