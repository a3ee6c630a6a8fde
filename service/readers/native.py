"""Precedent's own JSON: a cascade, a list of cascades, or one cascade a line."""

from collections.abc import Iterator

from cypher.errors import InputError
from service.readers.decoding import Text
from service.readers.files import Member
from service.readers.items import Item, Repaired, Skipped, checked
from service.readers.json_values import json_values


class NativeReader:
    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding

    def claims(self, member: Member) -> bool:
        is_json_by_name = member.path.suffix.lower() in (".json", ".jsonl", ".ndjson") or member.path.name == "-"
        return is_json_by_name or Text(member, self.encoding).start().lstrip().startswith(("{", "["))

    def read(self, member: Member) -> Iterator[Item]:
        text = Text(member, self.encoding)
        for place, value in json_values(text.lines()):
            where = f"{member.where}, {place}"
            yield Skipped(where, str(value)) if isinstance(value, InputError) else checked(where, value)
        if assumption := text.assumption():
            yield Repaired(member.where, assumption)

    def finish(self) -> Iterator[Item]:
        return iter(())
