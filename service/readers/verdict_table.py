"""A detector's output: a table with an id, and a verdict or a score."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from cypher.cascade import Verdict
from cypher.codec import parse_verdict
from cypher.errors import InputError
from cypher.fields import mend_text
from service.readers.decoding import Text, checked_encoding
from service.readers.files import READ_ERRORS, Unreadable, check_exists, members, read_failure
from service.readers.items import Repaired, Skipped
from service.readers.tables import rows_of

DEFAULT_THRESHOLD = 0.5
COLUMNS = {
    "id": ("id", "cascade_id", "cascade", "thread_id", "tweet_id", "post_id"),
    "rumour": ("rumour", "rumor", "is_rumour", "is_rumor", "flagged", "verdict", "prediction"),
    "score": ("score", "probability", "rumour_score", "rumor_score"),
    "detector": ("detector",),
    "judged_at": ("judged_at",),
}
FLAGGED = ("true", "1", "1.0", "yes", "y", "t", "rumour", "rumor", "fake", "flagged")
CLEARED = ("false", "0", "0.0", "no", "n", "f", "nonrumour", "nonrumor", "real", "cleared")


@dataclass(frozen=True)
class Judgement:
    where: str
    id: str
    verdict: Verdict


@dataclass(frozen=True)
class VerdictOptions:
    threshold: float | None = None
    detector: str | None = None
    prefix: str = ""
    encoding: str | None = None


def read_verdicts(path: str, options: VerdictOptions) -> Iterator[Judgement | Skipped | Repaired]:
    """A fault in one row skips that row. A fault in the whole file raises InputError."""
    check_exists(path)
    encoding = checked_encoding(options.encoding)
    for member in members(path):
        if isinstance(member, Unreadable):
            raise InputError(f"{member.where}: {member.why}")
        text = Text(member, encoding)
        try:
            for row in rows_of(text, _is_header, "a column id, and a column rumour or score"):
                where = f"{member.where}, {row.place}"
                yield Skipped(where, row.fault) if row.fault else _judgement(where, row.cells, options)
        except (InputError, *READ_ERRORS) as error:
            raise InputError(
                f"{member.where}: {error if isinstance(error, InputError) else read_failure(error)}"
            ) from error
        if assumption := text.assumption():
            yield Repaired(member.where, assumption)


def _is_header(header: list[str]) -> bool:
    has = {meaning for meaning, spellings in COLUMNS.items() if set(spellings) & set(header)}
    return "id" in has and bool(has & {"rumour", "score"})


def _judgement(where: str, cells: dict[str, Any], options: VerdictOptions) -> Judgement | Skipped:
    if isinstance(cells.get("verdict"), dict):  # As `export` writes it.
        cells = {"id": cells.get("id"), **cells["verdict"]}
    values = {
        meaning: next((cells[each] for each in spellings if each in cells), None)
        for meaning, spellings in COLUMNS.items()
    }
    is_by_score = values["score"] is not None and (values["rumour"] is None or options.threshold is not None)
    try:
        cascade_id = options.prefix + _id(values.pop("id"))
        values["rumour"] = False if is_by_score else _flag(values["rumour"])
        verdict = parse_verdict(
            values | {"score": _number(values["score"]), "detector": values["detector"] or options.detector}
        )
    except InputError as error:
        return Skipped(where, str(error))
    if is_by_score and verdict.score is not None:
        if options.threshold is None and not 0 <= verdict.score <= 1:
            raise InputError(
                f"The score {verdict.score:g} of {cascade_id[:40]!r} is outside 0 to 1; "
                "say with --threshold where rumours begin."
            )
        verdict.rumour = verdict.score >= (DEFAULT_THRESHOLD if options.threshold is None else options.threshold)
    return Judgement(where, cascade_id, verdict)


def _id(cell: Any) -> str:
    if not isinstance(cell, str | int | float) or isinstance(cell, bool):
        raise InputError("The row has no id.")
    if isinstance(cell, float) or re.fullmatch(r"\d[.,]\d+E\+\d+", str(cell), re.IGNORECASE):
        raise InputError(f"The id {cell} has been rounded, as spreadsheets do; save that column as text.")
    # ="123" is how spreadsheets are told that digits are text.
    return str(mend_text(re.sub(r'^="(.*)"$', r"\1", str(cell))))


def _flag(cell: Any) -> bool:
    if cell is None:
        raise InputError("The row has neither a verdict nor a score.")
    word = re.sub(r"[\s_]|(?<=[a-z])-", "", str(cell).casefold()).replace(",", ".")
    if word not in FLAGGED + CLEARED:
        raise InputError(
            f"The verdict {str(cell)[:40]!r} is not true/false, 1/0, yes/no, rumour/non-rumour or fake/real."
        )
    return word in FLAGGED


def _number(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    cell = unicodedata.normalize("NFKC", cell)
    if cell.casefold() in ("na", "n/a", "#n/a", "null", "none", "-"):
        return None
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell):
        raise InputError(f"The score {cell} could have a decimal or a thousands comma; write it with a point or none.")
    number = cell.replace(",", ".").replace("−", "-")
    if percent := re.fullmatch(r"(-?\d+(?:\.\d+)?)\s*%", number):
        return f"{percent[1]}e-2"
    return number
