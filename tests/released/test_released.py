"""What was released keeps working. Each folder here records one release, and never changes.

These tests use only the public interface, so that code can move without touching them.
"""

import csv
import json
from pathlib import Path

import pytest

import epimodels as em
from tests.released import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
FILES = [path for release in RELEASES for path in sorted((release / "models").iterdir())]
#: Keys of the JSON that hold prose or a formula, which may be put better.
WORDS = {"conclusion", "warnings", "r0_formula"}
#: Keys that say whether algebra has proved a list complete. More may come to be proved.
PROOFS = {"complete", "diagram_complete"}


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def then(request):
    return recorded(request.param, "surface")


def losses(old, new, place=""):
    """Where `new` lacks or changes something that `old` has. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key not in new:
                yield f"{place}/{key} is gone"
            elif key not in WORDS and not (key in PROOFS and new[key] is True):
                yield from losses(old[key], new[key], f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}/{k}")
    elif new != (pytest.approx(old, rel=1e-6, abs=1e-12) if isinstance(old, float) else old):
        yield f"{place} was {old} and is {new}"


def accepts(new, old):
    """Whether every call that fitted the arguments `old` means the same with `new`."""

    def kept(argument):
        return any(each == argument or each.startswith(f"{argument} = ") for each in new)

    def positional(arguments):
        return [each.split()[0] for each in arguments if "positional" in each.split()[1]]

    known = {each.split()[0] for each in old}
    added = [each for each in new if each.split()[0] not in known]
    return (
        all(map(kept, old))
        and positional(new)[: len(positional(old))] == positional(old)
        and all(" = " in each or " var_" in each for each in added)
    )


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda a=0, b=1: 0, True),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, b=2: 0, False),
        (lambda x, b=1: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a, b=1, *, d: 0, False),
    ],
)
def test_the_guard_tells_a_break_from_an_addition(new, expected):
    assert accepts(surface.arguments(new), surface.arguments(lambda a, b=1: 0)) == expected


def test_names_and_arguments(then):
    now = surface.names()
    assert not set(then["names"]) - set(now)
    assert not [
        (name, old, now[name])
        for name, old in then["names"].items()
        if old is not None and (now[name] is None or not accepts(now[name], old))
    ]


def test_built_in_models(then):
    assert not list(losses(then["models"], surface.built_in_models()))


def test_commands_and_flags(then):
    assert not list(losses(then["flags"], surface.flags()))


def test_notebook_parameters_and_their_defaults(then):
    assert not list(losses(then["notebooks"], surface.notebook_parameters()))


def test_the_ledger_s_keys_and_ids(then, book):
    now = surface.ledger(book)
    assert set(then["ledger"]["keys"]) <= set(now["keys"])
    assert not list(losses(then["ledger"]["ids"], now["ids"]))


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parents[1].name}-{path.name}")
def test_a_model_file_gives_the_same_results(path):
    old = recorded(path.parents[1], "results")["files"][path.name]
    window = [word for name, ends in (old["vary"] or {}).items() for word in (name, *ends)]
    new = surface.analysis(path, *(["--vary", *window] if window else []))
    assert not list(losses(old, new))


def test_the_keys_of_cycles_and_curves():
    vary = ["--vary", "K", 0.5, 12, "--vary", "beta", 60, 100]
    data = surface.analysis(RELEASES[0] / "models" / "rabies.yml", "-p", "K", 10, *vary, "--cycles")
    assert {"period", "stable", "min", "max", "multipliers"} <= set(data["cycles"][0])
    assert {"kind", "values", "points"} <= set(data["curves"][0])
    assert {"period", "lyapunov"} <= set(next(p for p in data["points"] if p["kind"] == "hopf"))


def test_the_columns_of_a_sweep(tmp_path):
    path, table = RELEASES[0] / "models" / "leaky_vaccine.yml", tmp_path / "out.csv"
    surface.command("sweep", path, "--grid", "beta", 13, 13, 1, "-o", table)
    (row,) = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    assert ",".join(row).startswith("beta,r0,endemic,stable_endemic,bistable,prevalence,error")
    assert float(row["r0"]) == pytest.approx(em.r0(em.load(path).with_parameters(beta=13)))


def test_a_parameter_file(tmp_path):
    file, page = RELEASES[0] / "parameters" / "primer.yml", tmp_path / "out.html"
    surface.command("run", "primer", "-f", file, "-o", page)
    assert f"{4 / 3 / (0.25 + 0.25 + 0.9):.6g}" in page.read_text(encoding="utf-8")  # R0
