"""Tables as people save them: CSV or TSV in any usual dialect, or JSON records."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from cypher import limits
from cypher.errors import InputError
from service.readers.decoding import Text
from service.readers.json_values import json_values

DELIMITERS = ",\t;|"
LINES_ABOVE_HEADER = 20


@dataclass(frozen=True)
class Row:
    """`cells` is keyed by `column_name`, and leaves empty cells out. With a `fault`, it is empty."""

    place: str
    cells: dict[str, Any]
    fault: str | None = None


def column_name(written: str) -> str:
    return re.sub(r"[\W_]+", "_", written.casefold()).strip("_")


def rows_of(text: Text, is_header: Callable[[list[str]], bool], wanted: str) -> Iterator[Row]:
    """`is_header` tells the header from a title above it. `wanted` says what it looks for."""
    start = text.start().lstrip()
    if start.startswith("PK\x03\x04") or "\0" in start:
        raise InputError("It is not a text table; save it as CSV.")
    return _json_rows(text) if re.match(r"\{|\[\s*[{\]]", start) else _delimited_rows(text, is_header, wanted)


def _json_rows(text: Text) -> Iterator[Row]:
    for place, value in json_values(text.lines()):
        if isinstance(value, dict):
            yield Row(place, {column_name(name): cell for name, cell in value.items() if cell not in (None, "")})
        else:
            yield Row(place, {}, str(value) if isinstance(value, InputError) else "A row must be a JSON object.")


def _delimited_rows(text: Text, is_header: Callable[[list[str]], bool], wanted: str) -> Iterator[Row]:
    lines = text.lines()
    top = list(islice(lines, LINES_ABOVE_HEADER))
    csv.field_size_limit(limits.RECORD_BYTES)
    guesses = ((index, mark) for index in range(len(top)) for mark in DELIMITERS)
    above, delimiter = next((guess for guess in guesses if is_header(_header(top[guess[0]], guess[1]))), (0, ""))
    if not delimiter:
        raise InputError(f"It has no header row with {wanted}.")
    header = _header(top[above], delimiter)
    if twice := next(
        (
            name
            for name in header
            if name and header.count(name) > 1 and not is_header([each for each in header if each != name])
        ),
        None,
    ):
        raise InputError(f"Its header names the column {twice!r} twice; remove one.")
    reader = csv.reader(chain(top[above + 1 :], lines), delimiter=delimiter, skipinitialspace=True)
    line = above + 2
    for record in reader:
        place, line = f"line {line}", above + 2 + reader.line_num
        cells = [cell.strip() for cell in record]
        if any(cells[len(header) :]):
            yield Row(
                place,
                {},
                f"The row has more cells than the header; put quotes around a cell that holds {delimiter!r}.",
            )
        elif any(cells) and list(map(column_name, cells)) != header:  # Joined files repeat the header.
            yield Row(place, {name: cell for name, cell in zip(header, cells, strict=False) if cell})


def _header(line: str, delimiter: str) -> list[str]:
    return [column_name(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
