"""Bytes to text, in the one place that knows about byte-order marks, code pages and line ends."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from cypher import limits
from cypher.errors import InputError
from service.readers.files import Member

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_UNDECODED = re.compile("[\udc80-\udcff]")


class Text:
    """A member's text. `assumed` names the code page that had to be guessed, if one had."""

    def __init__(self, member: Member, encoding: str | None = None) -> None:
        self._member = member
        self._encoding = _marked_encoding(member.head) or encoding or "utf-8"
        self._may_guess = encoding is None and _marked_encoding(member.head) is None
        self.assumed: str | None = None

    def start(self) -> str:
        """The first few thousand characters, without using the stream up."""
        return self._member.head.decode(self._encoding, errors="replace").lstrip("\ufeff")

    def lines(self) -> Iterator[str]:
        # Undecodable bytes are carried along, so that each line can be mended or refused by itself.
        errors = "surrogatepass" if self._encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
        reader = io.TextIOWrapper(self._member.stream, self._encoding, errors)
        try:
            while line := reader.readline(limits.RECORD_BYTES):
                if len(line) == limits.RECORD_BYTES:
                    raise too_large()
                if errors == "surrogateescape" and not line.isascii() and _UNDECODED.search(line):
                    line = self._mended(line.encode(self._encoding, errors))
                yield line.lstrip("\ufeff")  # Files that were joined have a mark at each seam.
        except UnicodeError as error:
            raise InputError(f"It is not valid {self._encoding}; name its encoding with --encoding.") from error

    def whole(self) -> str:
        return joined(self.lines())

    def assumption(self) -> str:
        return (
            f"It is not UTF-8, so it was read as {self.assumed}; if that is wrong, name its encoding with --encoding."
        )

    def _mended(self, raw: bytes) -> str:
        if not self._may_guess or _has_utf8_characters(raw):  # A character was cut short.
            return raw.decode(self._encoding, errors="replace")
        # Chinese comes as runs of two-byte characters; accents in Western text stand nearly alone.
        if self.assumed != "Windows-1252" and (self.assumed or re.search(rb"[\xb0-\xf7][\xa1-\xfe][\x81-\xfe].", raw)):
            with suppress(UnicodeDecodeError):
                text, self.assumed = raw.decode("gb18030"), "GB18030"
                return text
        self.assumed = self.assumed or "Windows-1252"
        return raw.decode(self.assumed, errors="replace")


def joined(lines: Iterator[str]) -> str:
    parts, size = [], 0
    for line in lines:
        parts.append(line)
        if (size := size + len(line)) > limits.RECORD_BYTES:
            raise too_large()
    return "".join(parts)


def too_large() -> InputError:
    return InputError(f"It holds a record over the limit of {limits.RECORD_BYTES >> 20} MB; write one cascade a line.")


def checked_encoding(name: str | None) -> str | None:
    if name is None:
        return None
    try:
        b"a".decode(name, errors="replace")
    except (LookupError, ValueError) as error:
        raise InputError(
            f"{name!r} is not a known encoding; try utf-8, windows-1252 or gb18030.", "encoding"
        ) from error
    return codecs.lookup(name).name


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of its first characters is zero.
    if re.match(rb"([^\0]\0){2}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){2}", head) else None


def _has_utf8_characters(raw: bytes) -> bool:
    beyond_ascii = re.sub("[\0-\x7f]", "", raw.decode("utf-8", errors="replace"))
    return beyond_ascii.count("\ufffd") * 4 <= len(beyond_ascii)
