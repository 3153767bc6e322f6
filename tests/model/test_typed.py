"""One formula as people type it, or paste it from LaTeX."""

import re
from contextlib import suppress

import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st

from epimodels import InputError
from epimodels.model.expressions import number, parse, symbol
from epimodels.model.printing import name_to_latex, to_latex, to_text
from epimodels.model.reading import Reading

VARYING = ["S", "E", "I", "N", "S_h", "I_v", "E1", "S_star"]
CONSTANT = [
    "a",
    "b",
    "c",
    "m",
    "p",
    "f",
    "pi",
    "beta",
    "gamma",
    "mu",
    "tau",
    "epsilon",
    "beta_h",
    "beta_hv",
    "alpha1",
    "k_2",
    "N_bar",
    "rate",
]


def read(text, more=""):
    names = {name: symbol(name) for name in (*VARYING, *CONSTANT, *more.split())}
    return parse(text, names, Reading(names, VARYING))


SAME = {
    "beta*S*I": [
        *("beta S I", "βSI", "betaSI", "beta*SI", "β S(t) I(t)", "βS(t)I(t)", "𝛽𝑆𝐼"),
        *("beta S I,", "beta*S*I.", "beta*S*I;", "beta\u2009S\xa0I", r"\beta SI", r"$\beta S I$"),
        *(r"\beta\,S\;I \\", r"\beta \cdot S \times I", r"\beta{S}{I}", r"\mathrm{\beta S I}"),
        *(r"\beta S\left(t\right) I \left( t \right)\nonumber", r"\beta \text{S} {\rm I}"),
        r"\beta S I \label{eq:a_{1}} \tag{2}\quad .",
    ],
    "(gamma + mu)*I": [
        *("(gamma + mu)I", "I(gamma + mu)", "[γ+μ]I", r"\left(\gamma + \mu\right) I"),
        *(r"\big(\gamma+\mu\big)I", r"\left[\gamma+\mu\right]I", r"\Bigl\{\gamma+\mu\Bigr\}I"),
        r"\left( {\gamma + \mu } \right)I",
    ],
    "beta*S*I/N": [
        *("beta S I/N", "beta(S/N)I", r"\frac{\beta S I}{N}", r"\beta S\dfrac IN"),
        *(r"\tfrac\beta N SI", r"{\beta SI \over N}", r"\beta S I N^{-1}", "βSN^-1 I"),
    ],
    "beta*(1 - p)^2": ["beta(1 - p)^2", "β(1−p)²", r"\beta{\left(1-p\right)}^2"],
    "2*mu": ["2mu", "2 μ", r"2\mu", "200% mu", r"200\,\%\mu"],
    "mu/2": [r"\frac12\mu", "(1/2)mu", "½μ"],
    "2*E - 3": ["2E - 3", "2 E-3"],
    "S*I^2": ["SI^2", "I^2S", "I²S", "I^{2}S", "I^2(t)S(t)", "S I(t)^2", r"{I}^2 S"],
    "S*I^p": ["I^p S", "I^p(t) S", "{I}^pS", r"S I^{p}(t)"],
    "3*I^2": [r"$I^23$"],
    "I^23": ["I^23", "I^{23}"],
    "I^6": ["{I^2}^3"],
    "beta*S*exp(-m*I)": [
        *("beta S exp(-m I)", "βSexp(-mI)", "βSe^(-mI)", r"\beta e^{-m I}S"),
        *(r"\beta S\exp\left(-mI\right)", r"\beta S\exp{-mI}", r"\beta S\mathrm{e}^{-mI}"),
    ],
    "beta_h*S_h*I_v": [
        *(r"\beta_h S_h I_v", r"\beta_hS_hI_v", r"\beta_{h}S_{\mathrm{h}}I_\text{v}"),
        *(r"{\beta _h}{S_h}{I_v}", "β_hS_hI_v", r"{\beta}_h \mathrm{S}_h I_v(t)"),
    ],
    "beta_hv*S*I_v^2": [r"\beta_{hv}SI_v^2", r"\beta_{h,v} S I^2_v", r"\beta_hv*S*I_v**2"],
    "alpha1*k_2*E1": [r"\alpha_{1}k_2E_1", r"\alpha_1 k_{2} E1", "α₁k_2E₁"],
    "epsilon*pi": [r"\varepsilon\pi", "ϵπ"],
    "S_star/N_bar": [r"S^*/\bar{N}", r"\frac{S^{\ast}}{\overline N}"],
    "sqrt(S)*I^(1/3)": [r"\sqrt S\sqrt[3]{I}", r"S^\frac12 I^{1/3}"],
    "abs(S - I)*log10(a)": [r"|S-I|\log_{10}(a)", r"\left|S-I\right| \log_{10}{a}"],
    "max(a, b)*sin(I)^2": [r"\max\{a, b\}\sin^2(I)", r"\operatorname{max}(a,b)\sin^{2}{I}"],
    "rate*I": [r"\text{rate}\,I", "rateI"],
    "0.005*I": [r"5\times10^{-3}I", r"5e-3 \, I", "5 × 10^-3 I"],
}


@pytest.mark.parametrize(("plain", "typed"), [(p, t) for p in SAME for t in SAME[p]])
def test_a_typed_formula_is_the_plain_one(plain, typed):
    assert read(typed) == read(plain)


def test_a_declared_name_wins_over_a_product():
    assert read("SI", "SI") == read(r"$SI$", "SI") == symbol("SI")
    assert read("βS", "eta") == read("beta*S")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((text, 0.25) for text in ("25%", "25 %", r"25\%", r"\frac14", "25\u202f%")),
        *((text, 1000) for text in ("1 000", "1\u2009000", "1\xa0000", r"1\,000")),
        ("12 345 678.5", 12345678.5),
        ("1/10 000", 1e-4),
    ],
)
def test_numbers(text, value):
    assert number(text) == value


REFUSED = [
    ("a/b c", "", "(a/b)*c or a/(b*c)"),
    ("1/2 mu", "", "(1/2)*mu or 1/(2*mu)"),
    ("a/b(c+p)", "", "(a/b)*(c+p) or a/(b*(c+p))"),
    ("a/bc", "", "(a/b)*c or a/(b*c)"),
    (r"\beta/N I", "", "(beta/N)*I or beta/(N*I)"),
    ("I^pS", "", "(I^p)*S or I^(p*S)"),
    ("e^-m I", "", "(e^-m)*I or e^(-m*I)"),
    ("5e^-3", "", "5*10^-3 or 5*e^-3"),
    (r"\beta e^{-mI}", "e", "exp((-m*I)) or e**(-m*I)"),
    ("abc", "ab", "could mean a*b*c or ab*c"),
    ("betaS", "eta", "could mean b*eta*S or beta*S"),
    ("aexp(I)", "e x", "could mean"),
    ("mu Sh", "h", "S*h or S_h"),
    ("nu S", "n u", "'nu', which is unknown"),
    ("betaSII", "", "repeats I"),
    ("βSI".encode("cp1253").decode("cp1252"), "", "save the file as UTF-8"),
    ("gama I", "", "Did you mean 'gamma'"),
    ("beta S1", "", "'S1' is unknown"),
    ("beta S 1", "", "between 'S' and '1'"),
    ("2 3", "", "between '2' and '3'"),
    ("1 0000", "", "between '1' and '0000'"),
    ("1 000,5", "", "(1 000.5)"),
    ("1{,}000", "", "has a comma"),
    ("1½", "", "between '1' and '(1/2)'"),
    ("0.5 (0.3-0.7)", "", "operator is missing"),
    ("(a + b) (3)", "", "equation's number"),
    ("gamma I (3a)", "", "equation's number"),
    ("2E-3 I", "", "2*10^-3 or 2*E-3"),
    ("2E1 I", "", "2*10^1 or 2*E1"),
    ("2e", "", "'e' is unknown"),
    ("Iᵖ S", "", "raised letter"),
    ("I(t - tau)", "", "'I(t - tau)' is a delay"),
    (r"S I\left(t-\tau\right)", "t", "is a delay"),
    ("beta(t) S", "", "'beta(t)' depends on time"),
    ("g(t) S", "", "'g(t)' depends on time"),
    ("beta t", "", "cannot depend on time"),
    ("cos(at)", "", "cannot depend on time"),
    ("S(t)", "t", "S*t or a function of t"),
    ("f(I) S", "", "f*I or a function of I"),
    ("f(S, I)", "", "a function of S"),
    ("S(0)", "", "'initial'"),
    ("Gamma(a + 1)", "", "not a function"),
    ("exp(a + b)", "exp", "both a name and a function"),
    (r"\ln{I}^2", "", "or to its argument"),
    (r"\ln I", "", "no argument"),
    (r"\sin^{-1}(I)", "", "power of sin is unclear"),
    (r"\beta I^0.5", "", "^{0.5} or"),
    (r"\beta I^10", "", "^{10} or"),
    (r"\beta 10^12", "", "^{12} or"),
    (r"\beta{S + I}", "", "does not show the braces"),
    (r"a - {S + I}", "", "does not show the braces"),
    (r"1/{a \cdot b}", "", "does not show the braces"),
    (r"{a b}^2", "", "does not show the braces"),
    (r"\beta_{hm}", "", "'beta_hm' is unknown"),
    (r"\beta_hv", "v", "could mean beta_h v or"),
    (r"\alpha_1", "alpha_1", "alpha_1 or alpha1"),
    (r"p_{i}", "", "'p_i' is unknown"),
    (r"\epsilon + \varepsilon", "", "both 'epsilon' and 'varepsilon'"),
    (r"\int_0^t I", "", r"'\int' cannot be read"),
    (r"a \\ b", "", "cannot be read"),
    (r"\frac{a}{b", "", "brace is left open"),
    ("\beta S", "", r"backslash of \beta"),
    ("a - \tau I", "au", r"backslash of \tau"),
    ("a - \nu I", "u nu", r"backslash of \nu"),
    ("{" * 99 + "a+b" + "}" * 99, "", "30 deep"),
]


@pytest.mark.parametrize(("text", "more", "message"), REFUSED)
def test_what_is_unclear_is_refused_with_its_cause(text, more, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text, more)


def test_plain_arithmetic_keeps_its_meaning_whatever_is_declared():
    assert read("2E-3*I") == symbol("I") / 500
    assert read("e^a", "e") == symbol("e") ** symbol("a")
    assert read("a -\nu", "u nu") == symbol("a") - symbol("u")


def test_a_run_with_countless_splits_is_refused_without_listing_them():
    with pytest.raises(InputError, match="could mean"):
        read("x" * 4000, "x xx xxx")


LEAVES = ["S", "I", "S_h", "E1", "S_star", "beta", "beta_hv", "alpha1", "pi", "rate", "2", "0.25"]
trees = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: (
        st.tuples(st.sampled_from([*"+-**/^", "max"]), inner, inner)
        | st.tuples(st.sampled_from(["exp", "log", "sqrt", "abs", "tanh"]), inner)
    ),
    max_leaves=7,
)


def printed(tree, style):
    """A formula with no more brackets than it needs, in a style that `choose` varies."""
    latex, choose = style

    def bracketed(part, *loose):
        text = printed(part, style)
        if isinstance(part, str) or part[0] not in loose:
            return text
        return choose(
            [r"\left(#\right)", r"\big[#\big]", r"\{#\}"] if latex else ["(#)", "[#]"]
        ).replace("#", text)

    if isinstance(tree, str):
        greek = tree.replace("beta", "β").replace("alpha1", "α₁")
        name = name_to_latex(tree) if latex and tree[0].isalpha() else choose([tree, greek])
        percent = "25\\%" if latex else "25%"
        timed = name + choose(["", "(t)"]) * (tree in VARYING)
        return choose([tree, percent]) if tree == "0.25" else timed
    sign, *parts = tree
    if sign in ("+", "-"):
        return f"{printed(parts[0], style)} {sign} {bracketed(parts[1], '+', '-')}"
    if sign == "*":
        left, right = bracketed(parts[0], *"+-/"), bracketed(parts[1], *"+-")
        signs = [r" \cdot ", r"\times "] if latex else ["*", " × "]
        numeric = re.match(r"(\\left|\\big|\\d?frac|\W)*\d", right)
        return left + choose(signs + [" ", r"\," if latex else "  "] * (not numeric)) + right
    if sign == "/" and latex:
        return choose([r"\frac", r"\dfrac"]) + "".join(f"{{{printed(p, style)}}}" for p in parts)
    if sign == "/":
        return f"{bracketed(parts[0], *'+-')}/{bracketed(parts[1], *'+-*/')}"
    if sign == "^":
        raised = printed(parts[1], style)
        return f"({printed(parts[0], style)} + 1)^" + (f"{{{raised}}}" if latex else f"({raised})")
    inner = ", ".join(printed(part, style) for part in parts)
    special = {
        "exp": f"e^{{{inner}}}",
        "sqrt": rf"\sqrt{{{inner}}}",
        "abs": rf"\left|{inner}\right|",
    }
    return special.get(sign, rf"\{sign}({inner})") if latex else f"{sign}({inner})"


def explicit(tree):
    if isinstance(tree, str):
        return tree
    sign, *parts = tree[0], *map(explicit, tree[1:])
    if sign == "^":
        return "(({}) + 1)^({})".format(*parts)
    return f"{sign}({', '.join(parts)})" if sign.isalpha() else f"({parts[0]}){sign}({parts[1]})"


def value(expression):
    point = {name: sympy.Float(0.6 + 0.07 * i) for i, name in enumerate(map(symbol, LEAVES))}
    return complex(expression.xreplace(point))


@settings(max_examples=250)
@given(trees, st.randoms(use_true_random=False))
def test_a_formula_printed_in_any_style_parses_back_to_itself(tree, random):
    try:
        meant = read(explicit(tree))
    except InputError:  # such as a division by zero
        return
    texts = [printed(tree, (latex, random.choice)) for latex in (False, True)]
    for text in (*texts, to_text(meant), to_latex(meant), to_latex(meant, VARYING)):
        found = read(text)
        assert found == meant or value(found) == pytest.approx(value(meant), nan_ok=True), text


PIECES = [
    *"SIEabeβt_^{}()[]|+-*/,.%&$' 0129\\\n",
    *("(t)", "exp", "^2", "_h", " 000", "e^", "1e3", "²", "½", "max(", "^*"),
    *(
        rf"\{c} "
        for c in [
            "frac",
            "sqrt",
            "beta",
            "left",
            "right",
            "exp",
            "log",
            "sin",
            "bar",
            "text",
            "over",
            "cdot",
            "dot",
        ]
    ),
]


@settings(max_examples=800)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
@example(r"\frac" * 900)
@example(r"\sqrt[" * 800)
@example("S^{" * 1200 + "}" * 1200)
@example("{S^" * 1200 + "}_h" * 400)
@example(r"a\over " * 700)
def test_any_typing_gives_an_expression_or_our_error(text):
    with suppress(InputError):
        assert {s.name for s in read(text).free_symbols} <= {*VARYING, *CONSTANT}
