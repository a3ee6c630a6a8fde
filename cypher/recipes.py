"""Run a cookbook query, or the user's own, without the right to write."""

import math
import re
from pathlib import Path
from typing import Any

from neo4j.time import Date, DateTime, Duration, Time

from cypher.database import Database
from cypher.errors import InputError, PrecedentError

COOKBOOK = Path(__file__).parent / "cookbook"


def recipes() -> dict[str, str]:
    return {file.stem: file.read_text(encoding="utf-8") for file in sorted(COOKBOOK.glob("*.cypher"))}


def query_text(name_or_cypher: str) -> str:
    if not re.fullmatch(r"[\w.-]*", name_or_cypher):
        return name_or_cypher
    known, name = recipes(), name_or_cypher.removesuffix(".cypher").replace("-", "_")
    if name not in known:
        raise InputError(f"The cookbook has no query {name_or_cypher!r}; it has {', '.join(known)}.")
    return known[name]


def run_query(database: Database, text: str, parameters: dict[str, Any]) -> list[dict[str, Any]]:
    """Rows of values that JSON can hold."""
    try:
        rows = database.read(lambda tx: tx.run(text, **parameters))
    except PrecedentError as error:
        code = getattr(error.__cause__, "code", None) or ""
        if code.endswith("AccessMode"):
            raise InputError("This query would write, and `precedent query` only reads.") from error
        if code.endswith("ParameterMissing"):
            missing = str(error).rpartition(":")[2].strip(" .")
            raise InputError(f"The query needs a value for {missing}; give it with --param NAME=VALUE.") from error
        if ".ClientError." in code:
            raise InputError(str(error)) from error
        raise
    return [_plain(row.data()) for row in rows]


def _plain(value: Any) -> Any:
    if isinstance(value, Date | DateTime | Duration | Time):
        return (
            re.sub(r"\.?0*\+00:00$", "Z", text) if "." in (text := value.iso_format()) else text.replace("+00:00", "Z")
        )
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, bytes):
        return f"({len(value):,} bytes)"
    return value if isinstance(value, str | int | float | None) else str(value)
