"""What a cascade becomes when it is sent again: it grows, and nothing stored is dropped."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import fields, replace
from datetime import datetime
from operator import attrgetter
from typing import Any, TypeVar

from cypher.cascade import Author, Cascade, Edge, Node, Post, Verdict
from cypher.errors import ConflictError

Item = TypeVar("Item", Author, Post, Node, Edge)


def without_repeats(cascade: Cascade) -> Cascade:
    return replace(
        cascade,
        posts=_united(cascade.posts, attrgetter("id")),
        nodes=_united(cascade.nodes, attrgetter("reference")),
        edges=_united(cascade.edges, attrgetter("identity")),
    )


def merged(stored: Cascade | None, incoming: Cascade, now: datetime) -> Cascade:
    if stored is None:
        result = replace(incoming, arrived=incoming.arrived or now, verdict=None, earlier_verdicts=[])
    else:
        _check_is_same_cascade(stored, incoming)
        grown = replace(
            stored,
            event=incoming.event or stored.event,
            veracity=incoming.veracity or stored.veracity,
            features=stored.features | incoming.features,
            posts=stored.posts + incoming.posts,
            nodes=stored.nodes + incoming.nodes,
            edges=stored.edges + incoming.edges,
        )
        result = without_repeats(grown)
    for verdict in [*incoming.earlier_verdicts, incoming.verdict]:
        if verdict is not None:
            result = judged(result, verdict, now)
    return result


def judged(cascade: Cascade, verdict: Verdict, now: datetime) -> Cascade:
    """Add a verdict to the history. The latest counts, and a repeat changes nothing."""
    history = [*cascade.earlier_verdicts, cascade.verdict] if cascade.verdict else []
    if verdict.judged_at is None:
        if history and replace(history[-1], judged_at=None) == verdict:
            return cascade
        verdict = replace(verdict, judged_at=now)
    if verdict in history:
        return cascade
    *earlier, latest = sorted([*history, verdict], key=attrgetter("judged_at"))
    return replace(cascade, verdict=latest, earlier_verdicts=earlier)


def updated(old: Item, new: Item) -> Item:
    """`old`, with every value that `new` gives."""
    changes: dict[str, Any] = {}
    for name in (each.name for each in fields(old)):
        before, after = getattr(old, name), getattr(new, name)
        if after is None or after == before:
            continue
        if isinstance(after, dict):
            after = before | after
        elif isinstance(after, Author) and before is not None and before.id == after.id:
            after = updated(before, after)
        elif name == "mentions":
            after = list(dict.fromkeys(before + after))
        changes[name] = after
    return replace(old, **changes) if changes else old


def _united(items: Iterable[Item], identity: Callable[[Item], Hashable]) -> list[Item]:
    united: dict[Hashable, Item] = {}
    for item in items:
        earlier = united.get(identity(item))
        united[identity(item)] = item if earlier is None else updated(earlier, item)
    return list(united.values())


def _check_is_same_cascade(stored: Cascade, incoming: Cascade) -> None:
    remedy = "give it another id, for instance with --prefix"
    if incoming.platform not in (None, stored.platform):
        where = f"on the platform {stored.platform!r}" if stored.platform else "without a platform"
        raise ConflictError(
            f"Cascade {stored.id!r} is already stored {where}, not on {incoming.platform!r}; {remedy}.",
            "platform",
        )
    old, new = (sorted(post.id for post in each.posts if post.parent is None) for each in (stored, incoming))
    if old and new and set(old).isdisjoint(new):
        raise ConflictError(
            f"Cascade {stored.id!r} is already stored with the source post {old[0]!r}, not {new[0]!r}; {remedy}.",
            "id",
        )
