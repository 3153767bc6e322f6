"""Files as people save and type them give the clean file's result, or a message that helps."""

import json

import pytest
import yaml

import epimodels as em

CLEAN = """\
name: Épidémie
compartments: [S, I, R]
infected: [I]
parameters:
  beta: 0.5
  gamma: 0.125
  mu: 0.001
equations:
  S: mu - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I**1
  R: gamma*I - mu*R
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(content):
        path = tmp_path / "model.yml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return em.load(path)

    return write_and_load


def changed(*pairs):
    text = CLEAN
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian, no mark": CLEAN.encode("utf-16-be"),
    "Windows code page": changed("mu", "µ", "*S", "·S", " - ", " – ").encode("cp1252"),
    "CRLF": changed("\n", "\r\n"),
    "CR": changed("\n", "\r"),
    "no-break spaces": changed(" ", "\xa0"),
    "Greek": changed("beta", "β", "gamma", "γ", "mu", "μ"),
    "Greek in the equations only": changed("beta*", "β*"),
    "pasted signs": changed(" - ", " − ", "beta*", "beta×", "S*I", "S·I"),
    "caret": changed("**", "^"),
    "exponent": changed("0.001", "1e-3"),
    "fraction": changed("0.125", "1/8"),
    "quoted": changed("0.5", '"0.5"', "0.125", "'1/8'", "0.001", "“0.001”"),
    "primes": changed("  S:", "  S':", "  I:", "  I′:", "  R:", "  R’(t):"),
    "derivatives": changed("  S:", "  dS/dt:", "  I:", "  dI / dt:"),
    "letter case": changed("compartments", "Compartments", "equations", "EQUATIONS"),
    "JSON": json.dumps(yaml.safe_load(CLEAN)),
    "JSON with escapes and nulls": json.dumps(
        yaml.safe_load(changed("beta", "𝛽")) | {"total": None}
    ),
    "JSON with tabs": json.dumps(yaml.safe_load(CLEAN), indent="\t"),
    "a compartment N": changed("R", "N"),
    "a compartment Y": changed("R", "Y"),
    "a compartment no": changed("R", "no"),
    "a compartment null": changed("R", "null"),
    "no brackets": changed("[S, I, R]", "S, I, R", "[I]", "I"),
    "document marks": f"---\n{CLEAN}format: 1\n...\n",
    "alias": changed("[I]", "[&x I]", "  I:", "  *x :"),
    "comma in a function": CLEAN + "definitions: {unused: max(S, I, R), other: 1}\n",
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_result_as_a_clean_file(load, form):
    model, clean = load(SAME[form]), load(CLEAN)
    assert model.name == "Épidémie"
    assert em.r0(model) == em.r0(clean) == pytest.approx(0.5 / 0.126)
    assert list(model.rhs([1, 2, 3])) == list(clean.rhs([1, 2, 3]))


def test_greek_names_in_the_greek_code_page(load):
    text = changed("Épidémie", "επιδημία", "beta", "β", "gamma", "γ", "mu", "μ")
    assert list(load(text.encode("cp1253")).parameters) == ["β", "γ", "μ"]


def test_flow_keys_in_another_case(load):
    flows = (
        "Flows:\n- {From: S, TO: I, Rate: beta*S*I}\n- {from: I, to: R, rate: gamma*I}\nTotal: 1"
    )
    assert em.r0(load(CLEAN.partition("equations")[0] + flows)) == pytest.approx(4)


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
)
DOUBLING = "definitions:\n  d0: S\n" + "".join(
    f"  d{i + 1}: d{i}*I + exp(d{i})\n" for i in range(60)
)
REFUSED = {
    "misspelt name": (changed("- beta*", "- betta*"), r"line 9: .*'betta'.*Did you mean 'beta'"),
    "misspelt key": (changed("infected", "infectd"), r"line 3: .*Did you mean 'infected'"),
    "unknown infected": (changed("[I]", "[i]"), r"line 3: .*Did you mean 'I'"),
    "ambiguous product": (changed("I: beta*S*I", "I: beta/S I"), r"line 10: .*beta/\(S\*I\)"),
    "decimal comma": (changed("0.125", "0,125"), r"line 6: .*decimal point \(0.125\)"),
    "decimal comma in braces": (CLEAN + "initial: {S: 0,9, I: 1, R: 0}", r"line 12: .*\(0.9\)"),
    "duplicate key": (changed("  mu:", "  beta: 1\n  mu:"), r"line 7: .*'beta' is a duplicate"),
    "duplicate in Greek": (changed("  mu:", "  β: 1\n  mu:"), r"line 7: .*already a parameter"),
    "duplicate equation": (CLEAN + "  dR/dt: 0", r"line 12: .*'R' is a duplicate"),
    "duplicate in another case": (CLEAN + "Name: x", r"line \d+: .*'name' is a duplicate"),
    "missing equation": (changed("  R: gamma*I - mu*R\n", ""), r"line 8: .*equation for 'R'"),
    "missing value": (changed(" 0.125", ""), r"line 6: .*gamma: A value is missing"),
    "circular": (CLEAN + "definitions: {a: b, b: 2*a}", r"line 12: .*circular: . uses . uses"),
    "negative": (changed("0.125", "-1"), r"line 6: .*outside its bounds"),
    "out of bounds": (CLEAN + "bounds: {beta: [0, 0.1]}", r"line 5: .*outside its bounds"),
    "infinite": (changed("0.125", ".inf"), r"line 6: .*not finite"),
    "not a number": (changed("0.125", ".nan"), r"line 6: .*not finite"),
    "open bracket": (changed("[I]", "[I"), r"line 4: .*not valid YAML.*begins on line 3"),
    "time": (changed("mu*R", "mu(t)*R"), r"line 11: .*depends on time"),
    "units": (changed("0.5", "0.5 per day"), r"line 5: .*Leave units out"),
    "equals sign": (CLEAN + "definitions: {N = S + I}", r"line 12: .*with a colon"),
    "tab": (changed("  gamma", "\tgamma"), r"line \d: .*not tabs"),
    "empty": ("# nothing\n", "empty"),
    "a list": ("- 1\n- 2\n", "name: value"),
    "two documents": (f"{CLEAN}---\n{CLEAN}", "several documents"),
    "later format": (CLEAN + "format: 2", r"line 12: .*Upgrade"),
    "code in a tag": (changed("0.5", "!!python/name:os.getcwd ''"), r"line 5: .*tags"),
    "code in a formula": (changed("0.5", "__import__('os')"), r"line 5: .*not a function"),
    "markup as a name": (changed("[S, I, R]", "[S, I, '<b>']"), r"line 2: .*cannot be a name"),
    "too large": (CLEAN + "#" * 300_000, "larger than 200 kB"),
    "too many compartments": (changed("R]", f"R, {', '.join(f'X{i}' for i in range(99))}]"), "100"),
    "deep brackets": (changed("0.5", "(" * 99 + "1" + ")" * 99), "30 deep"),
    "deep YAML": ("name: " + "[" * 50 + "]" * 50, "10 deep"),
    "large power": (changed("**1", "**1000"), "power exceeds 100"),
    "tower": (changed("0.5", "9^9^9"), "power exceeds 100"),
    "aliases": (BOMB, "aliases"),
    "doubling definitions": (CLEAN + DOUBLING, "5000 parts"),
    "binary": (b"\x81\x8d\x90", "UTF-8"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_fault_is_named_with_its_place(load, fault):
    content, message = REFUSED[fault]
    with pytest.raises(em.InputError, match=rf"model\.yml.*{message}"):
        load(content)


def test_a_missing_file_or_model_is_named(tmp_path):
    with pytest.raises(em.InputError, match=r"absent\.yml: No such file"):
        em.load(tmp_path / "absent.yml")
    with pytest.raises(em.InputError, match=r"Did you mean 'knipl2013\.limit'"):
        em.load("knipl2013.limt")
