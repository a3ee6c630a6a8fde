"""Hand each file to the reader that recognises it."""

import re
from collections.abc import Callable, Iterator, Sequence

from cypher.errors import InputError
from service.readers.decoding import checked_encoding
from service.readers.files import READ_ERRORS, Member, Unreadable, check_exists, members, read_failure
from service.readers.items import Item, Reader, Skipped
from service.readers.native import NativeReader
from service.readers.pheme import PhemeReader

# The more particular a format, the earlier it is asked.
FORMATS: dict[str, Callable[[str | None], Reader]] = {"pheme": PhemeReader, "native": NativeReader}
_PAPERWORK = re.compile(r"(readme|licen[cs]e|citation|changelog).*|.*\.(md|pdf|py)", re.IGNORECASE)


def read_paths(paths: Sequence[str], format_name: str | None = None, encoding: str | None = None) -> Iterator[Item]:
    """Faults in the arguments are raised at once; faults in the files come as Skipped items."""
    if format_name is not None and format_name not in FORMATS:
        raise InputError(f"--format must be one of {', '.join(FORMATS)}, not {format_name!r}.", "format")
    for path in paths:
        check_exists(path)
    encoding = checked_encoding(encoding)
    return (item for path in paths for item in _read_path(path, format_name, encoding))


def _read_path(path: str, format_name: str | None, encoding: str | None) -> Iterator[Item]:
    readers = [make(encoding) for name, make in FORMATS.items() if format_name in (None, name)]
    for member in members(path):
        if isinstance(member, Unreadable):
            yield Skipped(member.where, member.why)
            continue
        reader = next((each for each in readers if each.claims(member)), None)
        if reader is None and not member.is_named and _PAPERWORK.fullmatch(member.path.name):
            continue
        if reader is None and format_name is None:
            yield Skipped(member.where, "It is not in a format that Precedent reads (its own JSON, or PHEME).")
        else:
            yield from _read_member(reader or readers[0], member)
    for reader in readers:
        yield from reader.finish()


def _read_member(reader: Reader, member: Member) -> Iterator[Item]:
    try:
        yield from reader.read(member)
    except InputError as error:
        yield Skipped(member.where, str(error))
    except READ_ERRORS as error:
        yield Skipped(member.where, read_failure(error))
