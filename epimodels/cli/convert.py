"""The `convert` command."""

from pathlib import Path

from ..errors import InputError
from ..model.formats import model_text, needs_start
from ..replacing import replacing
from ..systems import load


def convert(
    source: str, output: Path, infected: str | None, pairs: tuple[tuple[str, str], ...]
) -> str:
    """Write a model in the format that the ending of `output` names, and return any remark."""
    model, remark = load(source, infected).with_parameters(dict(pairs)), ""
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


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
