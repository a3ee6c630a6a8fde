"""PHEME: EVENT/rumours|non-rumours/THREAD/, holding source-tweet(s)/ID.json and reactions/ID.json."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from cypher.errors import InputError
from service.readers.decoding import Text
from service.readers.files import Member
from service.readers.items import Item, Repaired, Skipped, checked
from service.readers.json_values import parse_json
from service.readers.tweets import post_of

DETECTOR = "pheme-annotators"
_LAYOUT = re.compile(
    r"(?:(?:^|/)(?P<event>[^/]+?)(?:-all-rnr-threads)?/|^/?)(?P<label>rumours|non-rumours)/(?P<thread>\d+)/"
    r"(?P<file>(?:(?:source-tweets?|reactions)/[^/]+|annotation|structure)\.json)$",
    re.IGNORECASE,
)


@dataclass
class _Thread:
    where: str
    event: str | None
    rumour: bool
    source: dict[str, Any] | None = None
    reactions: dict[str, dict[str, Any]] = field(default_factory=dict)  # By the place of their file.
    veracity: str | None = None


class PhemeReader:
    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding
        self._open: dict[str, _Thread] = {}
        self._current = ""
        self._sources: dict[str, str] = {}

    def claims(self, member: Member) -> bool:
        return _LAYOUT.search(str(member.path)) is not None

    def read(self, member: Member) -> Iterator[Item]:
        place = _LAYOUT.search(str(member.path))
        if place is None:
            raise InputError("It is not one of PHEME's files, such as EVENT/rumours/ID/reactions/ID.json.")
        name, file = place["thread"], place["file"].lower()
        if name != self._current and self._current in self._open and self._open[self._current].source:
            yield from self._close(self._current)
        self._current = name
        where = member.where.removesuffix(place["file"]).rstrip("/") or "."
        thread = self._open.setdefault(name, _Thread(where, place["event"], place["label"].lower() == "rumours"))
        if file != "structure.json":  # The tweets name their parents themselves.
            text = Text(member, self.encoding)
            content = text.whole()
            if assumption := text.assumption():
                yield Repaired(member.where, assumption)
            _add(thread, member.where, file, parse_json(content))

    def finish(self) -> Iterator[Item]:
        for name, thread in list(self._open.items()):
            if name in self._sources and not thread.source:  # The archive held this thread in two places.
                thread.source = {"id": self._sources[name]}
            yield from self._close(name) if thread.source else [Skipped(thread.where, "It has no source tweet.")]

    def _close(self, name: str) -> Iterator[Item]:
        thread = self._open.pop(name)
        assert thread.source
        self._sources[name] = thread.source["id"]
        item = checked(thread.where, _cascade(name, thread, thread.reactions.values()))
        if isinstance(item, Skipped):  # One damaged reaction should not cost the whole thread.
            alone = (checked(where, {"id": name, "posts": [post]}) for where, post in thread.reactions.items())
            damaged = {each.where: each for each in alone if isinstance(each, Skipped)}
            yield from damaged.values()
            sound = (post for where, post in thread.reactions.items() if where not in damaged)
            item = checked(thread.where, _cascade(name, thread, sound))
        yield item


def _cascade(name: str, thread: _Thread, reactions: Iterable[dict[str, Any]]) -> dict[str, Any]:
    assert thread.source
    source = thread.source["id"]
    # A source may itself answer some other tweet, and may be listed again among its reactions.
    # A reaction that has lost its parent's id still belongs to this thread.
    replies = [post | {"parent": post["parent"] or source} for post in reactions if post["id"] != source]
    return {
        "id": name,
        "platform": "x",
        "event": thread.event,
        "veracity": thread.veracity,
        "verdict": {"rumour": thread.rumour, "detector": DETECTOR},
        "posts": [thread.source | {"parent": None}, *sorted(replies, key=lambda post: post["id"])],
    }


def _add(thread: _Thread, where: str, file: str, data: Any) -> None:
    try:
        if file == "annotation.json":
            thread.veracity = _veracity(data)
            return
        post = post_of(data)
    except (AttributeError, KeyError, TypeError) as error:
        raise InputError("It does not have the fields that PHEME gives this file.") from error
    if not isinstance(post["id"], str | int):
        raise InputError("The tweet has no id.")
    post["id"] = str(post["id"])
    if file.startswith("source"):
        thread.source = post
    else:
        thread.reactions[where] = post


def _veracity(annotation: dict[str, Any]) -> str | None:
    if "misinformation" not in annotation:
        return None
    is_false, is_true = (str(annotation.get(flag, 0)) == "1" for flag in ("misinformation", "true"))
    return "unverified" if is_false == is_true else "false" if is_false else "true"
