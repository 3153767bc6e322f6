"""Whole models as people type or paste them."""

import json
import pickle
import re
import textwrap
from contextlib import suppress
from pathlib import Path

import pytest
import sympy
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import epimodels as em
from epimodels.cli.commands import main
from epimodels.model.formats import model_text
from epimodels.model.lines import left_side
from epimodels.model.model import redefined
from epimodels.model.names import resolve
from epimodels.systems import built_in

HEAD = """\
compartments: [S, I, R]
infected: [I]
parameters: {beta: 0.6, gamma: 0.2, mu: 0.04, Lambda: 0.04}
"""
KEYS = {
    "compartments": "S I R",
    "infected": "I",
    "parameters": {"beta": 0.6, "gamma": 0.2, "mu": 0.04, "Lambda": 0.04},
}
PLAIN = {
    "S": "Lambda - beta*S*I/(S + I + R) - mu*S",
    "I": "beta*S*I/(S + I + R) - (gamma + mu)*I",
    "R": "gamma*I - mu*R",
}
TYPED = """\
dS/dt = Lambda - beta S I/N - mu S,
dI/dt = βSI/N - (gamma + mu)I;
dR/dt = gamma I - mu R.
N = S + I + R
"""
ALIGN = r"""% the model: three classes
\begin{align}\label{eq: model}
\frac{dS}{dt} &= \Lambda - \frac{\beta S I}{N} - \mu S, \nonumber \\[2pt]
\frac{\mathrm{d}I}{\mathrm{d}t}
   &= \frac{\beta S
   I}{N} \\ % 100 % of the cases = I
   &\quad - \left(\gamma + \mu\right) I, \tag{2} \\
\dot R &= \gamma I - \mu R, \qquad \text{where } N(t) = S(t) + I(t) + R(t).
\end{align}
"""
BLOCKS = {
    "typed": TYPED,
    "align": ALIGN,
    "continued": """\
S'(t) = Lambda - beta S(t) I(t)/N(t)   # births, infection
    - mu S(t)
d/dt I = beta*S*I/N -
    (gamma + mu)*I

dR(t)/dt = gamma*I - 100% mu*R; % recovery
where N := S + I + R
""",
    "eqnarray": r"""\begin{eqnarray*}
S^{\prime} &=& \Lambda - \beta SI/N - \mu S \\
I' &=& \beta SI/N - (\gamma+\mu)I \\ \dot{R} &=& \gamma I - \mu R \\
N &\equiv& S+I+R \\
\end{eqnarray*}""",
    "array": r"""$$\left\{ \begin{array}{r@{}l}
\displaystyle\frac{d}{dt}S &= \Lambda - \beta SI/N - \mu S, & N &= S+I+R\\
\dfrac{dI(t)}{dt} &= \beta SI/N - \left(\gamma \right. \\ & \left. +\mu\right)I\\
\frac{{{\rm{d}}R}}{{{\rm{d}}t}} &= \gamma I - \mu R
\end{array} \right. $$""",
    "cases": r"""\[ \begin{cases} {S}' = \Lambda - \beta SI/N - \mu S \\
{I}' = \beta SI/N - (\gamma+\mu)I \\ {R}' = \gamma I - \mu R \end{cases} \] with $N=S+I+R$.""",
    "braces first": r"""{S}' = \Lambda - \beta SI/N - \mu S
{I}' = \beta SI/N - (\gamma+\mu)I
{R}' = \gamma I - \mu R
N = S+I+R""",
    "some pairs": TYPED.replace("dS/dt =", "S':"),
}
LAYOUTS = {
    "block": lambda text: "equations: |\n" + textwrap.indent(text, "  "),
    "folded": lambda text: "Equations: >-\n" + textwrap.indent(text, "  "),
    "bare": lambda text: "equations:\n" + textwrap.indent(text, "    "),
    "unindented": lambda text: "equations:\n" + text,
    "JSON string": lambda text: "equations: " + json.dumps(text),
}


@pytest.fixture
def write(tmp_path):
    def written(text):
        (path := tmp_path / "model.yml").write_text(text, encoding="utf-8")
        return path

    return written


def same(model, other=None):
    other = other or em.Model(**KEYS, equations=PLAIN)
    assert model.compartments == other.compartments
    for name, rate in model.equations.items():
        assert rate == other.equations[name] or sympy.expand(rate - other.equations[name]) == 0


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("block", BLOCKS)
def test_a_block_in_a_file(write, block, layout):
    equations = LAYOUTS[layout](BLOCKS[block])
    same(em.load(write(HEAD + equations)))
    same(em.load(write(f"{equations}\n{HEAD}".replace("\n", "\r\n"))))


@pytest.mark.parametrize("block", BLOCKS)
def test_a_block_in_python(block):
    same(em.Model(**KEYS, equations=BLOCKS[block].splitlines()))
    same(pickle.loads(pickle.dumps(em.Model(**KEYS, equations=BLOCKS[block]))))


@pytest.mark.parametrize("item", ["  - {}", "- {}", '  - "{}"'])
def test_a_list_in_a_file(write, item):
    same(em.load(write(HEAD + "equations:\n" + "\n".join(map(item.format, TYPED.splitlines())))))


@pytest.mark.parametrize("ending", ["yml", "ode"])
def test_a_pasted_model_is_converted_as_it_was_read(tmp_path, ending):
    keys = KEYS | {"initial": {"S": "Lambda/mu", "I": 0.1, "R": 0}}
    path = tmp_path / f"converted.{ending}"
    path.write_text(model_text(em.Model(**keys, equations=ALIGN), path), encoding="utf-8")
    same(model := em.load(path))
    assert not model.system.as_read()
    assert model.with_parameters(Lambda=0.08).initial["S"] == 2


def test_lines_that_were_folded_into_one():
    same(em.Model(**KEYS, equations=" ".join(f"d{n}/dt = {f}" for n, f in PLAIN.items())))


def test_latex_as_keys_and_between_brackets(write):
    text = r"""
compartments: [S_{h}, I_{h}]
infected: [I_{h}]
parameters:
  \beta_{h,v}: 3
  $\varphi$ = \frac{1}{2}
  \phi: 25%
bounds: {\phi: [0, 1]}
flows:
- {from: S_{h}, to: I_h, rate: \frac{\beta_{hv}\,S_h I_h}{S_h + I_h}}
- {from: I_h, to: S_h, rate: \left[\varphi + \phi\right] I_h}
total: 1 000
"""
    model = em.load(write(text))
    assert dict(model.parameters) == {"beta_h_v": 3, "varphi": 0.5, "phi": 0.25}
    assert em.r0(model) == pytest.approx(4)


@pytest.mark.parametrize(
    "left",
    [
        *("d_1'", "d_1′(t)", "d_1(t)'", "dd_1/dt", "d d_1(t) / dt", "d/dt d_1", "d/dt(d_1)"),
        *(
            "dd_1dt",
            "d(d_1)/dt",
            "ḋ_1",
            "∂d_1/∂t",
            r"\dot{d}_1",
            r"\dot{d_{1}}(t)",
            r"d'_{1}",
            "{d_1}'",
        ),
        *(r"d_1^\prime", r"\frac{d d_1}{d t}", r"\frac{\mathrm{d}\,d_{1}(t)}{\mathrm{d}t}"),
        *(r"\frac{d}{dt}d_1", r"\frac{d}{dt}\left(d_1\right)", r"\frac{\partial d_1}{\partial t}"),
        *(r"\partial_t d_1", r"\frac{\text{d}d_1}{\text{d}t}", r"{\rm d}d_1/{\rm d}t"),
    ],
)
def test_ways_to_write_a_derivative(left):
    name, derivative = left_side(left)
    assert derivative
    assert resolve(name, ["d_1", "dd_1", "d"], "compartment") == "d_1"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gamma I", "gama I", "line 7: equations, dR/dt: .*Did you mean 'gamma'"),
        ("dR/dt", "R", "line 7: .*R is a compartment"),
        ("dR/dt", "dQ/dt", "line 7: .*Unknown compartment 'Q'"),
        ("dR/dt", "R''", "line 7: "),
        ("dR/dt", r"\ddot{R}", "line 7: "),
        ("dR/dt", r"\frac{d^2R}{dt^2}", "line 7: "),
        ("dR/dt", r"\frac{dR}{da}", "line 7: "),
        ("dR/dt", "mu dR/dt", "line 7: "),
        ("dR/dt", r"\mu\frac{dR}{dt}", "line 7: "),
        ("dR/dt =", "", "line 7: .*is no equation"),
        ("- mu R.", "\nmu R", "line 8: .*'mu R' is no equation"),
        ("mu R.", r"mu R \qquad \text{I}", "line 7: .*is no equation"),
        ("dR/dt", "R(t + 1)", "line 7: .*step in time"),
        ("- mu R.", "-\n- mu R", "line 8: .*minus sign"),
        ("mu R.", "mu R = 0", "line 7: .*no left side"),
        ("mu R.", r"\mu R + 2 % S", "line 7: .*percentage or begin a comment"),
        ("mu R.", "mu R % S", "line 7: .*'%' is out of place"),
        ("gamma I", r"\begin{cases} I & I < 1 \end{cases}", "line 7: .*by cases"),
        ("gamma I", "2E-3*I", "line 7: .*could mean"),
        ("N =", "S(0) = 1, N =", "line 8: .*'initial"),
        ("N =", "N(I) =", "line 8: .*Write just N"),
        ("N =", "mu = 1; N =", "line 8: .*already a parameter"),
        ("dS/dt", "The model is\ndS/dt", "line 5: .*'The model is' is no equation"),
    ],
)
def test_a_faulty_line_is_named(write, old, new, message):
    text = HEAD.replace("{", "{E: 1, ") + LAYOUTS["bare"](TYPED.replace(old, new))
    with pytest.raises(em.InputError, match=message):
        em.load(write(text))


@pytest.mark.parametrize("rate", [r"\beta S", r"I - \nu*I", r"\tau", r"\mu S", r"\frac12", r"\xi"])
def test_latex_in_double_quotes_is_refused_by_its_cause(write, rate):
    text = HEAD.replace("{", "{u: 1, nu: 2, ") + f'equations:\n  S: 0\n  I: "{rate}"\n  R: 0'
    with pytest.raises(em.InputError, match="line 6: .*double each backslash"):
        em.load(write(text))


def test_a_number_is_ambiguous_only_beside_products_without_a_sign():
    keys = KEYS | {"definitions": {"E": "S + I"}}
    model = em.Model(**keys, equations=PLAIN | {"S": "2E-3*S"})
    assert model.system.as_read()[0] == "S' = S/500"
    with pytest.raises(em.InputError, match="equations, S: .*could mean"):
        em.Model(**keys, equations=PLAIN | {"S": "2E-3*S", "R": "gamma I"})


@pytest.mark.parametrize("name", built_in())
def test_the_latex_of_a_built_in_model_reads_back(name):
    model = em.load(name)
    same(redefined(model, flows=None, definitions=None, equations=model.latex()), model)


def test_the_equations_are_echoed_only_if_they_were_interpreted(write, tmp_path):
    def run(equations, *options):
        result = CliRunner().invoke(main, ["analyse", str(write(HEAD + equations)), *options])
        assert result.exit_code == 0
        return result.stdout

    assert "as read" not in run(f"equations: {json.dumps(PLAIN)}")
    printed = run(LAYOUTS["bare"](ALIGN))
    assert "R0 = 2.5\n" in printed
    echo = re.search(r"Equations, as read\n(.*?)\n\n", printed, re.DOTALL)[1]
    same(em.Model(**KEYS, equations=echo))
    assert json.loads(run(LAYOUTS["bare"](ALIGN), "--json"))


PIECES = [
    *"SIRN=&,;:%#${}()'- \n\n",
    *(
        "dS/dt =",
        "I' =",
        r"\dot R &=",
        r"\\",
        r"\begin{align}",
        r"\end{cases}",
        r"\frac{d",
        "}{dt}",
    ),
    *(r"\mu", "beta", "(t)", "25", r"\left\{", r"\quad", r"\label{", '"', "\n- ", r"\[", "|"),
]


@settings(max_examples=300)
@given(
    st.sampled_from(list(BLOCKS.values())),
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 9), st.sampled_from(PIECES)), max_size=4
    ),
    st.sampled_from(list(LAYOUTS.values())),
)
def test_any_damage_gives_a_model_or_our_error(tmp_path_factory, text, edits, layout):
    for start, length, piece in edits:
        text = text[: start % len(text)] + piece + text[start % len(text) + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.yml"
    path.write_text(HEAD + layout(text), encoding="utf-8")
    with suppress(em.InputError):
        assert list(em.load(path).equations) == ["S", "I", "R"]


def test_the_latex_in_the_guide_reads():
    guide = (Path(em.__file__).parents[1] / "book/guide/models.md").read_text(encoding="utf-8")
    block = re.search(r"```latex\nequations:\n(.*?)```", guide, re.DOTALL)[1]
    values = {"beta_h": 0.6, "gamma": 0.2, "mu": 0.04, "Lambda": 1}
    model = em.Model(compartments="S I", infected="I", parameters=values, equations=block)
    assert em.r0(model) == pytest.approx(2.5)
