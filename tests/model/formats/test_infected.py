"""A file that does not name its infected compartments gets a list and a suggestion."""

import re
from pathlib import Path

import pytest

import epimodels as em
from epimodels.model.formats.infected import check_infected
from epimodels.model.printing import to_text

FILES = sorted((Path(em.__file__).parents[1] / "data/models").glob("*.yml"))


def message(equations, **more):
    with pytest.raises(em.InputError) as caught:
        check_infected({"compartments": list(equations), "equations": equations, **more})
    return str(caught.value)


def suggested(equations, **more):
    return re.search(r"--infected (\S+)", message(equations, **more))[1].split(",")


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_equations_decide_when_the_names_say_nothing(path):
    model = em.load(path)
    names = {name: f"x{i}" for i, name in enumerate(model.compartments)}
    symbols = {model.symbols[old]: new for old, new in names.items()}
    equations = {names[n]: to_text(f.subs(symbols)) for n, f in model.equations.items()}
    found = suggested(equations, parameters=dict(model.parameters))
    assert found == [names[name] for name in model.infected]


def test_the_equations_overrule_misleading_names():
    equations = {"I": "1 - I*S - I", "S": "I*S - 2*S", "R": "S - R"}
    assert message(equations).endswith(
        "The compartments are I, S, R. A suggestion from the equations, for you to check: "
        "--infected S (in Python, load(path, infected=['S']))."
    )


def test_names_tell_a_host_who_passes_nothing_on_from_one_who_takes_fright():
    equations = {"S": "1 - S*B - S", "B": "S*B - B/2", "H": "1 - 2*H*B - H", "I_h": "H*B - I_h"}
    assert suggested(equations | {"V": "H*B - V", "I_cum": "S*B"}) == ["B", "I_h"]


def test_names_tell_a_predator_from_a_second_strain():
    def equations(other):
        return {"S": f"1 - S*I - S*{other}", "I": "S*I - I", other: f"S*{other} - {other}"}

    assert (suggested(equations("P")), suggested(equations("J"))) == (["I"], ["I", "J"])


def test_without_a_contact_the_message_says_what_it_went_by():
    assert "names alone, for you to check: --infected I " in message(
        {"I": "I*(1 - I - R)", "R": "I"}
    )
    assert "suggestion" not in message({"x": "-x", "y": "x"})


def test_an_unknown_name_gets_the_list_and_a_deeper_fault_comes_first():
    equations = {"S": "-S*I", "I": "S*I - I"}
    text = message(equations, infected="I,J")
    assert "Unknown compartment 'J'" in text and "are S, I." in text and "--infected I " in text
    assert "'q' is unknown" in message(equations | {"S": "-q"}, infected="J")
