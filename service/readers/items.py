"""What a reader yields: records, and accounts of what it skipped or had to assume."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from cypher.cascade import Background, Cascade
from cypher.codec import parse_record
from cypher.errors import InputError
from service.readers.files import Member


@dataclass(frozen=True)
class Found:
    where: str
    record: Cascade | Background


@dataclass(frozen=True)
class Skipped:
    where: str
    why: str


@dataclass(frozen=True)
class Repaired:
    """Something that was kept, but not quite as written."""

    where: str
    why: str


Item = Found | Skipped | Repaired


class Reader(Protocol):
    """One reader sees all the files of one path in turn, since a cascade may span several."""

    def claims(self, member: Member) -> bool: ...

    def read(self, member: Member) -> Iterator[Item]: ...

    def finish(self) -> Iterator[Item]: ...


def checked(where: str, data: Any) -> Found | Skipped:
    try:
        return Found(where, parse_record(data))
    except InputError as error:
        return Skipped(where, str(error))
