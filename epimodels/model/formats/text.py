"""The text of a file, in whichever encoding it was saved, and the lines of its entries."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from ...errors import InputError

#: The keys that lead to an entry, such as ("flows", 2, "rate"). With none, the fault in the syntax.
Keys = tuple[str | int, ...]
#: The line of each entry, under its `folded` keys.
Lines = dict[Keys, int]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(path: Path, limit: int) -> str:
    """Return the text in a file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}. Check the path.") from None
    if len(data) > limit:
        raise InputError(f"The file is larger than {limit // 1000} kB. Is it the right one?")
    encodings = [name for mark, name in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and b"\0" in data:
        encodings = ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    for encoding in encodings or ["utf-8-sig", _code_page(data)]:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise InputError("The file is not text in a known encoding. Save it as UTF-8.")


def _code_page(data: bytes) -> str:
    """Tell Windows' Greek code page, whose high letters form words alone, from the Western one."""
    letters = b"\xc1-\xd6\xe1-\xf6\xf8\xf9"  # all but the Western signs for times and divide
    accents = re.search(b"[A-Za-z][%b]" % letters, data)
    return (
        "cp1253" if not accents and len(set(re.findall(b"[%b]" % letters, data))) > 1 else "cp1252"
    )


def folded(place: Keys) -> Keys:
    """The format's own keys ignore letter case; the names below them do not."""
    own = len(place) if place and str(place[0]).lower() == "flows" else 1
    return (*(str(key).lower() for key in place[:own]), *place[own:])
