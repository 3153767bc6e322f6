"""The `convert` command, and the advice to use it."""

import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..model import Model
from ..model.formats import model_text, needs_start
from ..replacing import replacing
from ..systems import load

#: A key that only our own model files have, as messages quote it.
_OWN_KEY = re.compile(r"'(total|initial|bounds|new_infections)[':]")


def convert(
    source: str, output: Path, infected: str | None, pairs: tuple[tuple[str, str], ...]
) -> str:
    """Write a model in the format that the ending of `output` names, and return any remark."""
    model, remark = changed(load(source, infected), pairs, source, infected), ""
    if _same_file(Path(source).expanduser(), output):
        raise InputError(
            f"{output} is the model itself, and its comments would be lost. Choose another name."
        )
    if needs_start(output) and not model.initial:
        from ..analysis.dynamics.first_cases import with_first_cases

        model = with_first_cases(model)
        levels = ", ".join(
            f"{name} = {level:.10g}" for name, level in (model.initial or {}).items()
        )
        remark = f"The model has no 'initial', so the file starts from a few cases: {levels}."
    text = model_text(model, output)
    with replacing(output) as scratch:
        try:
            scratch.write_text(text, encoding="utf-8", newline="\n")
        except OSError as error:
            raise InputError(
                f"Cannot write {output}: {error.strerror}. Choose another place."
            ) from None
    return remark


def changed(
    model: Model, pairs: Sequence[tuple[str, str]], source: str, infected: str | None
) -> Model:
    """Return the model from `source` with the values of -p."""
    try:
        return model.with_parameters(dict(pairs))
    except InputError as error:
        raise InputError(with_advice(str(error), source, infected)) from None


def with_advice(message: str, source: str, infected: str | None) -> str:
    """Add how to get a YAML file, if a message asks an .ode or SBML file for one of its keys."""
    if not (needs_start(Path(source)) and (key := _OWN_KEY.search(message))):
        return message
    words = ["convert", source, "NEW.yml", *(["--infected", infected] if infected else [])]
    return f"{message} '{key[1]}' goes in a YAML file. To get one: epimodels {shlex.join(words)}"


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
