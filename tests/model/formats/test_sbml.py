"""SBML reads as specified, or is refused by name and line. What we write reads back."""

import json
import math
import socket
import sys
from pathlib import Path

import libsbml
import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx

import epimodels as em
from epimodels.cli import main
from epimodels.model.formats import model_text
from epimodels.systems import built_in

MODELS = built_in() | {
    path.stem: em.load(path)
    for path in (Path(em.__file__).parents[1] / "data/models").glob("*.yml")
}
MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
ORDER = (  # noqa: SIM905
    "functionDefinition compartment species parameter initialAssignment rule constraint reaction "
    "event"
).split()


def mathml(text):
    if text.startswith("<"):
        return MATH.format(text)
    settings = libsbml.L3ParserSettings()
    settings.setParseLog(libsbml.L3P_PARSE_LOG_AS_LN)
    written = libsbml.writeMathMLToString(libsbml.parseL3FormulaWithSettings(text, settings))
    return " ".join(written.partition("?>")[2].split())


def tag(kind, inside="", /, **attributes):
    pairs = "".join(f' {key}="{value}"' for key, value in attributes.items() if value is not None)
    return f"<{kind}{pairs}>{inside}</{kind}>"


def species(name, value=1, **more):
    usual = {"compartment": "home", "initialAmount": value, "hasOnlySubstanceUnits": "false"}
    usual |= {"boundaryCondition": "false", "constant": "false"}
    return tag("species", id=name, **usual | more)


def parameter(name, value=None):
    return tag("parameter", id=name, value=value, constant="false")


def compartment(name, size):
    return tag("compartment", id=name, size=size, constant="false")


def function(name, text):
    return tag("functionDefinition", mathml(f"lambda({text})"), id=name)


def rule(name, text, kind="assignmentRule"):
    return tag(kind, mathml(text), variable=name)


def start(name, text):
    return tag("initialAssignment", mathml(text), symbol=name)


def event(target):
    trigger = tag("trigger", mathml("time > 5"), initialValue="true", persistent="true")
    change = tag("listOfEventAssignments", tag("eventAssignment", mathml("I"), variable=target))
    return tag("event", trigger + change, id="later", useValuesFromTriggerTime="true")


def reaction(name, scheme, law, reversible="false", **local):
    """A scheme such as 'S + I -> 2 I', in which a word in place of the 2 is its id."""
    inside = ""
    for group, side in zip(("Reactants", "Products"), scheme.split("->"), strict=True):
        shares = ""
        for *count, who in (part.split() for part in side.split("+") if part.strip()):
            named = count and count[0].isalpha()
            size = (
                {"id": count[0], "stoichiometry": 3} if named else {"stoichiometry": [*count, 1][0]}
            )
            shares += tag("speciesReference", species=who, constant="true", **size)
        inside += tag(f"listOf{group}", shares) if shares else ""
    own = "".join(tag("localParameter", id=key, value=value) for key, value in local.items())
    if law:
        inside += tag("kineticLaw", mathml(law) + (own and tag("listOfLocalParameters", own)))
    return tag("reaction", inside, id=name, reversible=reversible)


def document(*parts, root="", **attributes):
    lists = ""
    for kind in ORDER:
        names = ("assignmentRule", "rateRule", "algebraicRule") if kind == "rule" else (kind,)
        found = [p for p in parts if p[1:].replace(">", " ").split()[0] in names]
        group = f"listOf{kind[0].upper()}{kind[1:].removesuffix('s')}s"
        lists += tag(group, "\n" + "\n".join(found) + "\n") if found else ""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<sbml level="3" version="2" '
        f'xmlns="http://www.sbml.org/sbml/level3/version2/core" {root}>\n'
        f"{tag('model', lists, **attributes)}\n</sbml>"
    )


HOME = compartment("home", 1)
PEOPLE = (species("S", 90), species("I", 10), species("R", 0))
RECOVERY = reaction("recovery", "I -> R", "I/4")


def sir(*more, law="0.005*S*I", **attributes):
    infection = reaction("infection", "S + I -> 2 I", law)
    return document(HOME, *PEOPLE, infection, RECOVERY, *more, **attributes)


@pytest.fixture
def load(tmp_path):
    def write_and_load(content, infected="I"):
        path = tmp_path / "model.xml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return em.load(path, infected)

    return write_and_load


def rates(model):
    return dict(zip(model.compartments, model.rhs(model.initial), strict=True))


def test_reactions_become_flows_and_a_catalyst_cancels(load):
    model = load(sir(parameter("beta", 0.005), law="home*beta*S*I", name="Flu"))
    flows = [(flow.source, flow.target, str(flow.rate)) for flow in model.system.given_flows]
    assert flows == [("S", "I", "I*S*beta"), ("I", "R", "I/4")]
    assert (model.name, dict(model.parameters), em.r0(model)) == ("Flu", {"beta": 0.005}, approx(2))


@pytest.mark.parametrize("scheme", ["V + S -> I + C", "S + V -> C + I"])
def test_the_order_of_reactants_does_not_decide_who_is_infected(load, scheme):
    parts = [species(name) for name in "SIVC"] + [
        reaction("entry", scheme, "S*V"),
        reaction("burst", "I -> 6 V", "I/2"),
        reaction("birth", "-> S", "2 - S"),
        reaction("decay", "V ->", "3*V"),
    ]
    model = load(document(HOME, *parts), "I,V")
    assert rates(model) == approx({"S": 0, "I": 0.5, "V": -1, "C": 1})
    assert em.r0(model) == approx(6 * 2 / (2 + 3))


def test_a_reversible_law_gives_a_flow_each_way(load):
    both = reaction("both", "S -> I", "0.005*S*I - I/4", reversible="true")
    model = load(document(HOME, *PEOPLE[:2], both))
    assert {(flow.source, flow.target) for flow in model.flows} == {("S", "I"), ("I", "S")}
    assert em.r0(model) == approx(2)


def test_sizes_amounts_and_conversion_factors(load):
    parts = [
        compartment("home", 2),
        compartment("ward", 5),
        species("S", 8),
        species("I", None, initialConcentration=3, compartment="ward"),
        species(
            "R", None, initialConcentration=3, hasOnlySubstanceUnits="true", conversionFactor="c"
        ),
        parameter("c", 7),
        parameter("all", 10),
        reaction("infection", "S -> I", "home*S*I"),
        reaction("recovery", "I -> n R", "infection/n + R"),
    ]
    model = load(document(*parts, conversionFactor="all"))
    assert model.initial == {"S": 4, "I": 3, "R": 6}
    assert rates(model) == approx({"S": -10 * 24 / 2, "I": 10 * (24 - 14) / 5, "R": 7 * 3 * 14})


def test_species_that_cannot_change_are_parameters_or_definitions(load):
    parts = [
        species("B", 2, boundaryCondition="true"),
        species("K", 3, constant="true"),
        species("idle", 4),
        species("N", None, boundaryCondition="true"),
        rule("N", "S + I + R"),
        reaction("birth", "B + N -> S", "B*K*idle"),
    ]
    model = load(sir(*parts, law="S*I/N"))
    assert dict(model.parameters) == {"B": 2, "K": 3}
    assert rates(model) == approx({"S": 24 - 9, "I": 9 - 2.5, "R": 2.5, "idle": 0})
    assert em.simulate(model, 1).final["idle"] == approx(4)


def test_rate_rules_on_a_parameter_and_on_a_size(load):
    parts = [
        compartment("home", 2),
        species("I", 4, hasOnlySubstanceUnits="true"),
        parameter("x", 1),
    ]
    parts += [rule("x", "-x", "rateRule"), rule("home", "1", "rateRule")]
    final = em.simulate(load(document(*parts, reaction("loss", "I ->", "I/home"))), 2).final
    assert final == approx({"I": 2, "x": math.exp(-2), "home": 4})


def test_local_parameters_hide_global_ones_and_keep_their_ids_where_they_can(load):
    parts = [parameter("k", 1), parameter("a_k", 100), reaction("c", "R ->", "k + a_k")]
    parts += [reaction("a", "-> S", "k*only", k=2, only=3), reaction("b", "-> I", "k*S", k=5, S=7)]
    model = load(document(HOME, *PEOPLE, *parts))
    assert dict(model.parameters) == {"k": 1, "a_k": 100, "a_k_2": 2, "only": 3, "b_k": 5, "b_S": 7}
    assert rates(model) == {"S": 6, "I": 35, "R": -101}


def test_nested_functions_whose_arguments_shadow_and_swap(load):
    functions = function("g", "S, I, f(I, S) + S"), function("f", "S, I, S/I")
    assert rates(load(sir(*functions, law="g(I, S)")))["S"] == approx(-(90 / 10 + 10))


@pytest.mark.parametrize("assign", [start, rule])
def test_an_assigned_parameter_follows_the_others(load, assign):
    parts = parameter("beta", 99), parameter("Q", 2), assign("beta", "Q/400")
    model = load(sir(*parts, law="beta*S*I"))
    assert [em.r0(model), em.r0(model.with_parameters(Q=3))] == approx([2, 3])


def test_an_initial_assignment_reads_a_rule_at_the_start_only(load):
    parts = parameter("N"), parameter("first"), rule("N", "S + I"), start("first", "N")
    model = load(sir(*parts, start("S", "4*I"), law="S*I/first"))
    assert (model.initial["S"], model.rhs([5, 10, 0])[0]) == (40, approx(-1))


@pytest.mark.parametrize(("season", "expected"), [(0, 2), (1, 4), (2, 6)])
def test_what_was_settled_while_reading_cannot_be_changed(load, season, expected):
    parts = [parameter("season", season), parameter("wet"), rule("wet", "season + 1")]
    parts += [parameter("b", 0.5), parameter("N", 100), start("S", "N - I")]
    model = load(sir(*parts, law="piecewise(b, wet < 2, 2*b, wet == 2 && true, 3*b)*S*I/N"))
    assert [em.r0(model), em.r0(model.with_parameters(b=1))] == approx([expected, 2 * expected])
    assert model.with_parameters(N=50).initial["S"] == 50 - model.initial["I"]
    for name in ("season", "wet"):
        with pytest.raises(em.InputError, match=f"{name} is fixed"):
            model.with_parameters({name: 7})
        with pytest.raises(em.InputError, match=name):
            em.analyse(model, {name: (0, 9)})


@pytest.mark.parametrize(
    ("law", "value"),
    [
        ("pi*exponentiale^2", math.pi * math.e**2),
        ("avogadro/1e23", 6.02214179),
        ("root(3, 100*I) + sqrt(S + I)", 20),
        ("log(2, S - 26) + log10(I) + ln(I)", 7 + math.log(10)),
        ("<apply><log/><ci>I</ci></apply>", 1),
        ("<apply><root/><ci>S</ci></apply>", math.sqrt(90)),
        ("<apply><power/><ci>I</ci><cn>2</cn></apply>", 100),
        ('<cn type="e-notation">1.5<sep/>-3</cn>', 0.0015),
        ('<cn type="rational">2<sep/>7</cn>', 2 / 7),
        ("plus() + times() + times(I) - -I", 21),
        ("S - (I - 4) - S/(I/2)", 66),
        ("(-2)^2 + 2^-I^0", 4.5),
        ("min(S, I, 50) + max(S, I) + abs(I - S)", 180),
        ("piecewise(S, S < I, I) + 2*piecewise(I, S <= I, S) + piecewise(5, I > 5, I)", 195),
        ("tan(I) + sinh(I) - cosh(I)", math.tan(10) - math.exp(-10)),
        ("floor(2.5) + ceil(2.5) + factorial(3) + piecewise(1, xor(true, !false), 0)", 11),
        ("+".join(f"{n}*I" for n in range(300)), 448500),
    ],
    ids=lambda entry: str(entry)[:30],
)
def test_mathml(load, law, value):
    assert rates(load(sir(law=law)))["S"] == approx(-value, rel=1e-11)


def test_ids_that_mean_something_else_to_us(load):
    values = {"exp": 2, "log": 3, "lambda": 5, "t": 7, "e": 11, "SI": 13, "x" * 70: -1}
    law = "<apply><times/><apply><exp/><ci>R</ci></apply>{}</apply>"
    law = law.format("".join(f"<ci>{name}</ci>" for name in values))
    model = load(sir(*(parameter(*pair) for pair in values.items()), law=law))
    assert list(model.parameters) == ["exp_2", "log", "lambda", "t", "e", "SI", "x" * 64]
    assert (rates(model)["S"], model.bounds["x" * 64]) == (30030, (-math.inf, math.inf))


LEVEL_1 = """<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model name="old">
<listOfCompartments><compartment name="c"/></listOfCompartments>
<listOfSpecies><species name="S" compartment="c" initialAmount="9"/>
<species name="I" compartment="c" initialAmount="2"/></listOfSpecies>
<listOfParameters><parameter name="b" value="0"/></listOfParameters>
<listOfRules><parameterRule name="b" formula="sqr(I) + log(I) + log10(100)"/></listOfRules>
<listOfReactions><reaction name="r">
<listOfReactants><speciesReference species="S"/></listOfReactants>
<listOfProducts><speciesReference species="I" stoichiometry="3" denominator="2"/></listOfProducts>
<kineticLaw formula="k*b*pow(S, 1)"><listOfParameters><parameter name="k" value="2"/>
</listOfParameters></kineticLaw></reaction></listOfReactions></model></sbml>"""
LEVEL_2 = f"""<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
<listOfCompartments><compartment id="c" spatialDimensions="0"/></listOfCompartments>
<listOfSpecies><species id="S" compartment="c" initialAmount="9"/>
<species id="I" compartment="c" initialAmount="2"/></listOfSpecies>
<listOfParameters><parameter id="n" value="3"/></listOfParameters>
<listOfReactions><reaction id="r">
<listOfReactants><speciesReference species="S"/></listOfReactants>
<listOfProducts><speciesReference species="I"><stoichiometryMath>{mathml("n/2")}
</stoichiometryMath></speciesReference></listOfProducts>
<kineticLaw>{mathml("k*(6 + ln(I))*S")}<listOfParameters><parameter id="k" value="2"/>
</listOfParameters></kineticLaw></reaction></listOfReactions></model></sbml>"""


@pytest.mark.parametrize("text", [LEVEL_1, LEVEL_2], ids=["1", "2"])
def test_earlier_levels(load, text):
    rate = 18 * (6 + math.log(2))
    assert rates(load(text)) == approx({"S": -rate, "I": 1.5 * rate})


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1", "utf-8-sig"])
def test_encodings(load, encoding):
    text = sir(name="Épidémie").replace("UTF-8", encoding).replace("\n", "\r\n")
    assert load(text.encode(encoding)).name == "Épidémie"


def test_an_event_that_only_records_is_left_out_aloud(load, caplog):
    model = load(sir(parameter("peak", 0), event("peak")))
    assert em.r0(model) == approx(2) and "peak" not in model.parameters
    assert caplog.text.count("only sets peak") == 1


def test_analyse_has_an_omission_once_among_its_warnings(tmp_path, caplog):
    (path := tmp_path / "model.xml").write_text(sir(parameter("peak", 0), event("peak")))
    result = CliRunner().invoke(main, ["analyse", str(path), "--infected", "I", "--json"])
    assert sum("only sets peak" in text for text in json.loads(result.stdout)["warnings"]) == 1
    assert result.stderr.count("peak") == 1 and not caplog.text


def test_only_a_parameter_that_was_settled_is_warned_of(load, caplog):
    load(sir(parameter("b", 0.005), law="b*S*I*home"))
    assert not caplog.text
    load(sir(parameter("b", 0.005), parameter("wet", 1), law="piecewise(b, wet > 0, 0)*S*I"))
    assert "depends on wet, and was" in caplog.text


def doubling(body):
    functions = [function(f"f{n + 1}", "x, " + body.replace("f", f"f{n}")) for n in range(40)]
    return sir(function("f0", "x, x"), *functions, law="f40(I)")


def package(name, required="true"):
    uri = f"http://www.sbml.org/sbml/level3/version1/{name}/version1"
    return f'xmlns:{name}="{uri}" {name}:required="{required}"'


RANDOM = '<annotation><distribution xmlns="http://sbml.org/annotations/distribution"/></annotation>'
INFECTION = 'id="infection"'
FAST = LEVEL_2.replace('<reaction id="r"', '<reaction id="r" fast="true"')
#: A file, words of the message, and a mark of the line that it names.
REFUSED = [
    (sir(law="S*time"), "reaction 'infection': It depends on time", INFECTION),
    (sir(law="S*time").replace("> time <", "> I <"), "depends on time", INFECTION),
    (sir(parameter("x"), rule("x", "time")), "rule 'x': It depends on time", "<assignmentRule"),
    (sir(law="delay(I, 2)"), "a delay", INFECTION),
    (sir(event("S")), "event 'later': Events", "<event "),
    (sir(parameter("b", 1), event("b"), law="b*S"), "Events", "<event "),
    (sir(parameter("b", 1), event("b"), law="piecewise(S, b > 0, 0)"), "Events", "<event "),
    (sir(tag("algebraicRule", mathml("S - I"))), "Algebraic", "<algebraicRule"),
    (sir(tag("constraint", mathml("S > 0"))), "Constraints", "<constraint"),
    (FAST, "reaction 'r': Fast", "<reaction"),
    (sir(law="piecewise(S, I > 3, 0)"), "'piecewise', depends on I", INFECTION),
    (sir(law="piecewise(S, false)"), "No condition", INFECTION),
    (sir(law="floor(I)"), "'floor' depends on I", INFECTION),
    (sir(law="rateOf(I)"), "'rateOf' is not supported", INFECTION),
    (sir(law="arccosh(I)"), "'arccosh' is not supported", INFECTION),
    (sir(law="SI"), "'SI' is not declared", INFECTION),
    (sir(law="S*t"), "seems to be time", INFECTION),
    (sir(reaction("r", "-> S", "k", k=1), law="k"), "'k' is not declared", INFECTION),
    (sir(reaction("r", "-> X", "1")), "'X' is not declared as a species", 'id="r"'),
    (sir(law=None), "kinetic law is missing", INFECTION),
    (sir(parameter("b"), law="b"), "parameter 'b': The value is missing", 'id="b"'),
    (sir(parameter("b", "INF")), "not a finite", 'id="b"'),
    (sir(species("X", None)), "species 'X': The value is missing", 'id="X"'),
    (sir(species("X", -1)), "below zero", 'id="X"'),
    (sir(compartment("c", None), law="c"), "size is missing", 'id="c"'),
    (sir().replace(' stoichiometry="2"', ""), "stoichiometry of I", INFECTION),
    (sir(parameter("S", 1)), "duplicate", "<parameter"),
    (sir(rule("X", "1")), "no such", "<assignmentRule"),
    (sir(rule("R", "1", "rateRule")), "R also has a rule", 'id="recovery"'),
    (sir(rule("home", "1", "rateRule")), "'home', whose size varies", 'id="S"'),
    (sir(parameter("a"), rule("a", "a + 1")), "a uses a", "<assignmentRule"),
    (sir(start("S", "I"), start("I", "S")), "S uses I uses S", 'symbol="S"'),
    (sir(parameter("a"), start("a", "a")), "a uses a", "<initialAssignment"),
    (sir(law="f(I)"), "'f' is not defined", INFECTION),
    (sir(function("f", "x, f(x)"), law="f(I)"), "f uses f", INFECTION),
    (sir(function("f", "x, x"), law="f(I, S)"), "takes 1", INFECTION),
    (sir(function("f", "x, x*S"), law="f(I)"), "not its argument", INFECTION),
    (
        sir(function("f", "x, x").replace("<math", RANDOM + "<math"), law="f(I)"),
        "random",
        INFECTION,
    ),
    (doubling("f(x) + f(x)"), "5000 parts", INFECTION),
    (doubling("f(f(x + 1)*x)"), "Simplify", INFECTION),
    (sir(law="I/(1 - 1)"), "division by zero", INFECTION),
    (sir(law='<cn type="integer">8000000000</cn>'), "not valid", INFECTION),
    (sir(law="9^9^9"), "power exceeds", INFECTION),
    (sir(law="<apply><divide/><ci>I</ci></apply>"), "number of arguments", INFECTION),
    (sir(law="<apply><minus/>" * 999 + "<cn>1</cn>" + "</apply>" * 999), "deep", INFECTION),
    (sir(law="<apply><plus/>" + "<cn>1</cn>" * 50000 + "</apply>"), "too long", INFECTION),
    (sir().replace("</model>", "<listOfThings/></model>"), "'listOfThings'", "<model"),
    *(
        (sir(root=package(n)), f"package '{n}'", "<sbml")
        for n in ("comp", "distrib", "qual", "new")
    ),
    (
        sir(root=package("fbc", "false")).replace("</model>", "<fbc:listOfObjectives/></model>"),
        "package 'fbc'",
        "<fbc:",
    ),
    ("<html>\n</html>", "not SBML", "<html>"),
    ("name: SIR", "not well-formed", "name"),
    (sir().removesuffix("</sbml>") + "cut", "not well-formed", "cut"),
]


@pytest.mark.parametrize(("text", "words", "mark"), REFUSED, ids=[case[1] for case in REFUSED])
def test_refusals_name_the_cause_and_the_line(load, text, words, mark):
    line = text[: text.index(mark)].count("\n") + 1
    for infected in ("I", None):
        with pytest.raises(em.InputError) as caught:
            load(text, infected)
        assert words in str(caught.value) and f"model.xml, line {line}: " in str(caught.value)


def test_a_drawing_and_a_faulty_annotation_do_no_harm(load):
    text = sir(root=package("layout", "false")).replace(
        "<model>", "<model><notes>plain</notes><annotation><mine/><mine/></annotation>"
    )
    assert em.r0(load(text)) == approx(2)


def test_a_file_cannot_make_us_read_another_or_the_network(load, tmp_path):
    other = tmp_path / "other.xml"
    other.write_text(sir(name="private"))
    with socket.create_server(("127.0.0.1", 0)) as server:
        for source in (other.as_uri(), f"http://127.0.0.1:{server.getsockname()[1]}/other.xml"):
            include = f'<include xmlns="http://www.w3.org/2001/XInclude" href="{source}"/>'
            external = (
                '<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id="x" '
                f'comp:source="{source}"/></comp:listOfExternalModelDefinitions></sbml>'
            )
            entity = f'<!DOCTYPE sbml [<!ENTITY x SYSTEM "{source}">]><sbml '
            for text, cause in (
                (sir().replace("<sbml ", entity).replace("<model>", "<model>&x;"), "DOCTYPE"),
                (sir().replace("<sbml ", f'<!DOCTYPE sbml SYSTEM "{source}"><sbml '), "DOCTYPE"),
                (sir().replace("<model>", f"<model>{include}"), "XInclude"),
                (sir(root=package("comp", "false")).replace("</sbml>", external), "'comp'"),
            ):
                for encoding in ("utf-8", "utf-16"):
                    with pytest.raises(em.InputError, match=cause):
                        load(text.encode(encoding))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_without_libsbml_reading_says_what_to_install_and_writing_works(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    text = model_text(MODELS["measles"], Path("out.xml"))
    with pytest.raises(em.InputError, match="pip install python-libsbml"):
        load(text)


AWKWARD = em.Model(
    name='<b> & "co" \x01 β',
    compartments=["Sü", "Su", "感染", "population", "idle"],
    infected=["感染"],
    parameters={"β": 1 / 52, "pi": 3e-20, "time": -2, "D": 7, "γ": "1/D", "Su_to_population": 1},
    definitions={"λ": "β*感染^1.5/N + 3e12*pi", "N": "Sü + Su + 感染", "two": 2},
    equations={
        "Sü": "exp(1) - λ*Sü - min(Sü, Su, two)",
        "Su": "abs(time)*tanh(Su) - sqrt(Su)*Su_to_population + 1/log10(N + 2)^2 - Su^time",
        "感染": "λ*Sü - γ*感染 - max(0, sin(感染) - cos(Su))/3",
        "population": "exp(-1e-12*population)/7^(1/3) - 123456789012/7*pi",
        "idle": 0,
    },
    new_infections={"感染": "λ*Sü"},
    bounds={"time": [-3, 0], "γ": [0, 1]},
    initial={"Sü": 1 / 3, "Su": 1e-30, "感染": 1e22, "population": 0, "idle": 1},
)


@pytest.mark.parametrize("name", [*MODELS, "awkward"])
def test_what_we_write_is_valid_and_reads_back_whole(load, name):
    model = MODELS.get(name, AWKWARD)
    text = model_text(model, Path("out.xml"))
    read = libsbml.readSBMLFromString(text)
    read.checkConsistency()
    errors = map(read.getError, range(read.getNumErrors()))
    assert [e.getMessage() for e in errors if e.isError() or e.isFatal()] == []
    back = load(text, None)
    for key in ("compartments", "infected", "parameters", "derived", "bounds", "initial"):
        assert getattr(back, key) == getattr(model, key)
    assert (back.name, back.system.totals) == (model.name, model.system.totals)
    assert back.system.given_infections == model.system.given_infections
    for state in np.random.default_rng(0).uniform(0.1, 2, (3, len(model.compartments))):
        assert back.rhs(state) == approx(model.rhs(state), rel=1e-11)
    if model is not AWKWARD:
        assert em.r0(back) == approx(em.r0(model))


def test_libsbml_evaluates_our_laws_as_we_do():
    model = em.Model(
        **AWKWARD.__reduce__()[1][0] | {"initial": dict.fromkeys(AWKWARD.initial, 0.9)}
    )
    read = libsbml.readSBMLFromString(model_text(model, Path("out.xml")))
    body, found = read.getModel(), dict.fromkeys(model.compartments, 0.0)
    for each in body.reactions:
        rate = libsbml.SBMLTransforms.evaluateASTNode(each.getKineticLaw().getMath(), body)
        for sign, shares in ((-1, each.reactants), (1, each.products)):
            for share in shares:
                found[body.getSpecies(share.getSpecies()).getName()] += sign * rate
    assert found == approx(rates(model), rel=1e-12)
