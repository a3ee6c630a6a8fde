"""Load the named statements in `statements/`.

Values always travel as parameters. Cypher cannot use an index through a parameterised label, so a file
writes a stand-in such as `Modality` in backticks, which keeps it runnable as it is.
"""

import re
from functools import lru_cache
from pathlib import Path

FOLDER = Path(__file__).parent / "statements"


@lru_cache(maxsize=1024)
def statement(name: str, /, **stand_ins: str | tuple[str, ...]) -> str:
    """The text of a statement. A tuple of names becomes alternatives: `A`|`B`."""

    def fill(match: re.Match[str]) -> str:
        names = stand_ins.get(match[1], match[1])
        return "|".join(map(_quoted, [names] if isinstance(names, str) else names))

    return re.sub(r"`(\w+)`", fill, (FOLDER / f"{name}.cypher").read_text(encoding="utf-8"))


def _quoted(name: str) -> str:
    if not re.fullmatch(r"\w+", name):
        raise ValueError(f"{name!r} is not a valid label, type or property name")
    return f"`{name}`"
