"""What comes along when a model is copied from a paper, and what the user is told of it."""

import json
import pickle

import pytest
from click.testing import CliRunner

import epimodels as em
from epimodels.analysis.warnings import parameter_warnings
from epimodels.cli.commands import main

VALUES = {"beta": 0.7, "gamma": 0.2, "mu": 0.05}
PLAIN = {"S": "mu - beta*S*I - mu*S", "I": "beta*S*I - (gamma + mu)*I"}
RATES = {"@S": r"\mu - \beta S I - \mu S", "@I": r"\beta S I - (\gamma + \mu) I"}
RATES |= {"#S": "μ − βSI − μS", "#I": "βSI − (γ + μ)I"}


def sir(equations=PLAIN, parameters=(), **keys):
    if isinstance(equations, str):
        for mark, rate in RATES.items():
            equations = equations.replace(mark, rate)
    values = VALUES | dict(parameters)
    return em.Model(
        compartments="S I", infected="I", parameters=values, equations=equations, **keys
    )


def rate(text, **parameters):
    """Return a formula's value at S = 2 and I = 3."""
    return sir({"S": "0", "I": text}, parameters).rhs([2, 3])[1]


@pytest.mark.parametrize(
    "block",
    [
        r"$$\begin{cases} \dot S = @S, \\ \dot I = @I, \end{cases} \quad (4.2.1)$$",
        r"(7)\left\{\begin{array}{l} \dot S = @S \\ \dot I = @I \end{array}\right.",
        r"\dot S = @S \qquad \text{(A.1)} \\ \dot I = @I \eqno(2b)",
        r"{\displaystyle \left\{{\begin{aligned}&\dot S=@S\\&\dot I=@I\end{aligned}}\right.}",
        r"\begin{IEEEeqnarray}{rCl} S' &=& @S \IEEEyesnumber \\ I' &=& @I \end{IEEEeqnarray}",
        r"\begin{empheq}[left=\empheqlbrace]{align} \dot S &= @S \\ \dot I &= @I \end{empheq}",
        r"\dot S &= @S && \text{(at risk)} \\ \noalign{\smallskip} \dot I &= @I, \quad t \geq 0",
        r"{dS \over dt} &= @S \\ \dv{I}{t} &= @I",
        r"\dot S &= @S \\ \dot I &= \beta S \times \\ & \times I - (\gamma + \mu) I",
        r"S' &= @S \\ I' &= \overbrace{\beta SI}^{\text{new}} - \underbrace{(\gamma + \mu)}_k I",
        r"\dot S &= {\color{red} @S} \\ \dot I &= \textcolor{blue}{\beta S} I - (\gamma + \mu) I",
        "dS\ndt = #S, (1a)\ndI\ndt\n= #I. (1b)",
        "⎧ dS(t) dt = #S\n⎪\n⎩ dI dt = #I",
    ],
)
def test_what_surrounds_the_equations_is_passed_over(block):
    assert sir(block).rhs([2, 3]) == pytest.approx([0.05 - 4.2 - 0.1, 4.2 - 0.75])


def test_a_number_that_continues_a_formula_is_kept():
    assert sir(r"S' &= 0 \\ I' &= I - \\ & (2) \\ & + S").rhs([5, 3])[1] == 6


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (r"I' = @I \quad (0.5)", "is no equation"),
        (r"I' = @I \quad t > 10", "is no equation"),
        (r"I' = @I \quad \text{(if I > 1)}", "is no equation"),
        (r"I' = \underbrace{\gamma + \mu}_{k} I", "does not show the braces"),
        (r"I' = \sum_{j=1}^2 I", "Write out every term"),
        (r"I' = \betaS I", r"space after \\beta"),
        (r"\frac{dI}{d\tau} = @I", "first derivative by t"),
        ("I' = #I\n1 = S + I", "remove it if it follows"),
        ("dI = #I", "Write dI/dt"),
        ("I' = I % 2", "no remainder"),
        ("I' = 0,25 I", r"point \(0.25\)\.$"),
        ("I' = min(1,000, I)", "could mean 1000 or 1, 0"),
        ("I' = 4×10−2 I", r"could mean 10\^-2 or 10 - 2"),
        (r"I' = \beta^{(2)} I", r"the power \^\{2\} or the label"),
    ],
)
def test_what_could_change_the_model_is_refused(line, message):
    with pytest.raises(em.InputError, match=message):
        sir(f"S' = 0\n{line}")


@pytest.mark.parametrize(
    ("text", "names", "value"),
    [
        (r"\beta^h I", {"beta_h": 5}, 15),
        (r"\beta^{\text{in}} SI", {r"\beta^{\text{in}}": 5}, 30),
        (r"k_1^h + k^h_{2} I", {"k_1_h": 5, r"$k_2^{h}$": 7}, 26),
        (r"\beta^{(2)} I^2", {"beta2": 5, "I_2": 7}, 45),
        (r"k^\mu I", {r"k^\mu": 5}, 15),
        (r"S^p I^{p}", {"p": 2}, 36),
        (r"\mathcal{R}_0 I", {"R0": 5}, 15),
        (r"\mathcal{S} S", {r"\mathcal S": 5}, 10),
        (r"k^\star + k^*", {"k_star": 5}, 10),
        ("∆I", {"Delta": 5}, 15),
    ],
)
def test_a_name_with_a_label_or_in_script(text, names, value):
    assert rate(text, **names) == pytest.approx(value)


def test_compartments_with_labels():
    model = em.Model(
        compartments=["S^h", "I^{(1)}"],
        infected=["I^{(1)}"],
        parameters=VALUES,
        equations=r"\frac{dS^{h}}{dt} &= -\beta S^h I^{(1)} \\ \dot{I}^{(1)} &= S^h(t)^2",
    )
    assert model.rhs({"S_h": 2, "I_1": 3}) == pytest.approx([-4.2, 4])


@pytest.mark.parametrize(
    ("text", "names", "message"),
    [
        (r"\beta^h", {"beta_h": 5, "h": 2}, r"could mean beta\^\(h\) or beta_h"),
        (r"\beta^h + \beta_h", {"beta_h": 5}, "both .* would be read as beta_h"),
        (r"\mathcal{R}_0 + R_0", {"R_0": 5}, "both .* would be read as R_0"),
        (r"\mathcal{S}", {}, "'S_cal' is unknown"),
        ("βhSI", {"beta_h": 5}, r"write beta_h\*S\*I"),
    ],
)
def test_two_symbols_are_not_taken_for_one(text, names, message):
    with pytest.raises(em.InputError, match=message):
        rate(text, **names)


@pytest.mark.parametrize(
    ("text", "arithmetic"),
    [("4×10−2", 38), ("4 × 10 −2", 38), ("10-2", 8), ("2×106", 212), ("1/2–1/4", 0.25)],
)
def test_a_flattened_value_is_never_read_quietly(text, arithmetic):
    plain = sir(parameters={"beta": text})
    assert plain.parameters["beta"] == arithmetic
    assert "could mean" in next(parameter_warnings(plain))
    typed = "S' = #S\nI' = #I"
    for refused in (
        lambda: sir(typed, {"beta": text}),
        lambda: sir(typed, initial={"S": text, "I": 1}),
        lambda: sir().with_parameters(beta=text),
    ):
        with pytest.raises(em.InputError, match="could mean"):
            refused()


@pytest.mark.parametrize("text", ["4×10^-2", "4×10⁻²", "4×10 - 2", "2×106.0", "2×100", "1–0.3"])
def test_a_clear_value_draws_no_remark(text):
    assert not list(parameter_warnings(sir(parameters={"beta": text})))


def test_a_parameter_whose_follower_has_a_value_is_no_slip():
    model = sir(parameters={"gamma": "1/D", "D": 5, "mu": "1/L", "L": 20, "spare": 1})
    model = model.with_parameters(gamma=1).with_parameters(mu=1).with_parameters(beta=2)
    for copy in (model, pickle.loads(pickle.dumps(model))):
        first, second, third = parameter_warnings(copy)
        assert "D has no effect" in first and first.endswith("formula for gamma.")
        assert "L has no effect" in second and "spare is unused" in third


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.yml").write_text(
        "compartments: [S, I]\ninfected: [I]\nparameters: {b: 2, g: 1/D, D: 4}\n"
        "equations:\n  S' = 1 - b S I - S\n  I' = b S I - g I\n"
    )
    return lambda command: CliRunner().invoke(main, command.split())


@pytest.mark.parametrize(
    "command",
    [
        "analyse m.yml --json -p g 1",
        "analyse m.yml --json --vary g 1 3",
        "sweep m.yml --grid g 1 3 2 --grid D 1 2 2 -o out.csv",
    ],
)
def test_standard_error_has_the_equations_and_the_idle_parameter(run, command):
    result = run(command)
    assert result.exit_code == 0
    assert result.stderr.count("Equations, as read\n  S' = ") == 1
    assert "D has no effect" in result.stderr and "slip" not in result.stderr
    assert result.stdout == "out.csv\n" or json.loads(result.stdout)["r0"] in (2, 8)
