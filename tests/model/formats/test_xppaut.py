"""Reading .ode files. XPPAUT itself says what a file means."""

import random
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epimodels as em
from tests.xppaut import integrate, needs_xppaut

#: One step of Euler's method from the start shows the right-hand sides.
ONE_STEP = "@ meth=euler,dt=1,total=1,bound=1e30\n"
SEIR = """\
# SEIR with caution, as people write it
" A remark for the menu
% and one from another language
p Beta=3.5 SIGMA=0.5,  d=4
param mu=2e-2,\\
  caution=.25
number pop=1000
!gamma=1/D
scale=1e3
force(i, n)=contact(i/n)*i/n
contact(s)=beta/(1 + caution*s**2)
N = s+e+i+r
dS/dt = mu*POP - force(I,N)*s \\
   - mu*s
E' = force(i,n)*S - (sigma+mu)*e
i'=sigma*e-(gamma+mu)*i
r'=gamma*i-mu*r
weeks=t/7
aux shown=heav(weeks-1)*i/scale
i s=990 e=4
I(0)=6
@ xp=s, yp=i
d
and then a story, with x'=1 in it
"""


@pytest.fixture
def read(tmp_path):
    def load(text, infected="x"):
        (tmp_path / "model.ode").write_text(text, encoding="utf-8")
        return em.load(tmp_path / "model.ode", infected)

    return load


def agrees_with_xppaut(model, folder):
    _, after = integrate(folder / "model.ode")[:, 1 : 1 + len(model.compartments)]
    start = model.system.vector(model.initial)
    np.testing.assert_allclose(start + model.rhs(start), after, rtol=3e-7, atol=1e-9)


def test_a_file_as_people_write_it(read):
    model = read(SEIR, "e,I")
    assert (model.compartments, model.infected) == (("S", "E", "i", "r"), ("E", "i"))
    assert dict(model.initial) == {"S": 990, "E": 4, "i": 6, "r": 0}
    assert list(model.parameters) == ["Beta", "SIGMA", "d", "mu", "caution", "pop", "scale"]
    for days in (4, 10):
        expected = 3.5 * 0.5 / 0.52 / (1 / days + 0.02)
        assert em.r0(model.with_parameters(d=days)) == pytest.approx(expected)


@needs_xppaut
@pytest.mark.parametrize(
    "lines",
    [
        *(
            f"x'={formula}"
            for formula in (
                "-a^2",
                "a^b^c",
                "a**b**c^.5",
                "-a^(-b)*c/a/b",
                "log(a)+10*ln(b)+100*log10(c)",
                "pi*max(a,-b)-min(-a,b)",
                "tan(a)+sinh(x)^2/cosh(-b)",
                "1.e1+.5E-1",
            )
        ),
        "f(a,x)=a-x;x'=f(f(5,x),f(b,-1))^2",
        "f(x)=g(3);g(y)=y*x;x'=f(20)",
        "f(t)=-t;x'=2^f(a+b)/f(c*a)",
        "x'=u;v=x+1;u=v*v",
        "par q,z=-2;!w=z*a;!u=w^2;x'=u+w+q",
        "x'=a;x(0)=7;init x=2",
        "x'=1;# y'=2 \\;+ 3",
        "x'=y3;y[1..3]'=[j]*x+a-[j*2];y[1..3](0)=2",
        "x'=y1;y0=x;%[1..2];y[j]'=y[j-1]-[j+4];init y[j]=[j];%",
        "d = 3;p=4;x'=d*p;end;y'=x",
    ],
)
def test_it_means_what_it_means_to_xppaut(read, tmp_path, lines):
    text = f"{ONE_STEP}par a=2,b=3,c=1.5\ninit x=0.7\n{lines.replace(';', chr(10))}\ndone\n"
    agrees_with_xppaut(read(text), tmp_path)


@needs_xppaut
def test_the_example_means_what_it_means_to_xppaut(read, tmp_path):
    agrees_with_xppaut(read(ONE_STEP + SEIR, ["E", "i"]), tmp_path)


def random_formula(dice, depth):
    """A formula whose value is positive and moderate, with as few brackets as may be."""
    if not depth:
        return dice.choice(["a", "B", "x", "1.25", ".8"])
    one, two, three = (random_formula(dice, dice.randrange(depth)) for _ in range(3))
    return dice.choice(
        [
            f"{one}{dice.choice('+*/')}{two}",
            f"{one}^a^.8",
            f"{one}**(-a)*{two}",
            f"exp(-{one}^2/50)",
            f"abs({one}-{two}-{three}+.01)",
            f"f({one},{two})",
            f"max({one},{two})",
        ]
    )


@needs_xppaut
def test_random_formulas_mean_what_they_mean_to_xppaut(read, tmp_path):
    dice = random.Random(1)
    equations = "".join(f"y{k}'={random_formula(dice, 4)}\n" for k in range(80))
    model = read(f"{ONE_STEP}par a=1.1,b=.9\nf(x,a)=x/a+b\nx'=0\nx(0)=.7\n{equations}done\n")
    agrees_with_xppaut(model, tmp_path)


def test_without_initial_values_there_is_no_start(read):
    assert read("x'=-x").initial is None


def test_only_negative_parameters_lose_their_bounds(read):
    model = read("par a=-1, b=2\n!c=a*b\n!e=b-1\nx'=c*x+e")
    assert model.system.bounds == {"a": (-np.inf, np.inf), "b": (0, np.inf)}
    assert model.rhs([1]) == [-1]


def test_harmless_slips_are_read_as_meant(read):
    model = read("par\ta = 2 , pi = 3 # per day\r\nf(u, v) = u*-v\rx’ = f(a, x)^-1 + pi # ends\n")
    assert model.rhs([0.25]) == [1]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("y'=sin(T)", "equation for y depends on the time t"),
        ("f(u)=u*t;y'=f(1)", "formula for f depends on the time t"),
        ("w=cos(t);y'=w", "formula for w depends on the time t"),
        ("y'=delay(x,1)", "delay"),
        ("y'=ran(1)", "noise"),
        ("y'=normal(0,1)", "noise"),
        ("wiener w", "noise"),
        ("global 1 x-1 {x=0}", "event"),
        ("markov z 2", "markov"),
        ("y(t+1)=y", "map"),
        ("@ total=5, METH=D", "map"),
        ("@ method=discrete", "map"),
        ("@ fold=x", "fold"),
        ("y(t)=1+int{exp(-t)#y}", "Volterra"),
        ("y'=int[.5]{y}", "Volterra"),
        ("volt y=1", "Volterra"),
        ("table w % 3 0 1 t", "table"),
        ("0=x-1", "algebraic"),
        ("solv y=1", "algebraic"),
        ("#include more.ode", "#include"),
        ("option my.opt", "option"),
        ("special k=conv(even,3,1,w,x)", "special"),
        ("export {x} {y}", "export"),
        ("set high {a=2}", "'set'"),
        ("bdry x-1", "boundary"),
        ("y'=heav(x-1)", "heav"),
        ("y'=if(x>1)then(1)else(0)", "'if'"),
        ("y'=(x>1)", "'>'"),
        ("y'=sum(0,2)of(shift(x,i'))", "'sum'"),
        ("y'=atan(x)", "atan"),
        ("par b=1/52", "plain number"),
        ("par b=0,5", "decimal point"),
        ("x(0)=a", "plain number"),
        ("x(0)=2 # cases", "Move the comment"),
        ("y[1..2]'=[j/2]", "an index"),
        ("init z=1", "no equation"),
        ("init x=-1", "not negative"),
        ("u=v;v=x;y'=u", "old value"),
        ("f(z)=v;u=f(1);v=x;y'=u", "old value"),
        ("u=u+1;y'=u", "old value"),
        ("!u=x;y'=u", "only once"),
        ("y'=ax", "'ax', which is unknown"),
        ("y'=z;aux z=x", "'z', which is unknown"),
        ("y'=2x", "out of place"),
        ("y'=a(x+1)", "no function"),
        ("y'=(x", "ends too soon"),
        ("y'=max(x,1,2)", "number of arguments"),
        ("y'=x²", "unknown"),
        ("par A=2", "duplicate of 'a' on line 1"),
        ("T'=1", "reserves"),
        ("f(u)=f(u);y'=f(1)", "calls itself"),
        ("dy /dt=1", "no statement"),
        ("y '=1", "no statement"),
        ("# \\beta is a rate;y'=1", "joins the next line"),
        ("# a rate \\\\;y'=1", "skip the next line"),
        ("Do not edit", "no statement"),
        ("y'=1 \\ +x", "drops"),
        ("y[1..999999]'=1", "too large"),
        ("%[1..2];y[j]'=1", "never ends"),
        ("y'=" + "(" * 3000 + "x" + ")" * 3000, "nests"),
    ],
    ids=lambda value: value[:30],
)
def test_what_we_cannot_represent_is_refused_by_name_and_line(read, lines, cause):
    with pytest.raises(em.InputError, match=rf"model\.ode, line 3: .*{re.escape(cause)}"):
        read("par a=1\nx'=-a*x\n" + lines.replace(";", "\n"))


@pytest.mark.parametrize("body", ["F(u)+F(u)", "F(u*u)", "first(1,F(u)+F(u)+F(u)+F(u)+F(u))"])
def test_functions_that_multiply_are_refused(read, body):
    chain = "".join(f"f{k + 1}(u)={body.replace('F', f'f{k}')}\n" for k in range(13))
    with pytest.raises(em.InputError, match="too long"):
        read(f"first(u,v)=u\nf0(u)=u\n{chain}x'=f13(x)")


def test_a_file_without_equations_or_infected_says_so(read):
    with pytest.raises(em.InputError, match="no differential equation"):
        read("# nothing\npar a=1")
    with pytest.raises(em.InputError, match=r"(?s)S, E, i, r.*--infected|--infected.*S, E, i, r"):
        read(SEIR, None)


PIECES = [*"\n\n\\#!'=,()[]^*/+-%@ .0129xβ²\0", "[1..3]", "[j]", "par ", "(0)=", "1e999", "f(", "t"]
PIECES += ["\n#epimodels {", "\ndone\n", "^99", "\n%[1..2]\n", "exp(", "\nn=", "pi"]


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(st.integers(0, 10**4), st.integers(0, 6), st.sampled_from(PIECES)), max_size=4
    )
)
def test_a_damaged_file_gives_a_model_or_an_input_error(tmp_path_factory, edits):
    text, path = SEIR, tmp_path_factory.getbasetemp() / "damaged.ode"
    for place, length, piece in edits:
        place %= len(text)
        text = text[:place] + piece + text[place + length :]
    path.write_text(text, encoding="utf-8")
    try:
        assert em.load(path, "i").infected in (("i",), ("I",))
    except em.InputError as error:
        assert str(error).startswith(str(path))
