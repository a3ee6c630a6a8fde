"""Sample the shared graph around some entities, with a cap on each node's neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from cypher import names
from cypher.cascade import Node
from cypher.database import Database, Transaction
from cypher.state import State
from cypher.statement import statement

FAN_OUT = 10
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Seed(NamedTuple):
    uid: str
    element: str


class Arc(NamedTuple):
    """An edge as one of its ends sampled it. `outgoing` tells whether it points away from that end."""

    receiver: int
    sender: int
    type: str
    outgoing: bool
    features: dict[str, float]


class Neighbourhood(NamedTuple):
    """The seeds are the first nodes. A node's `time` is when its values were observed."""

    nodes: list[Node]
    arcs: list[Arc]
    elements: list[str]


def seed_pages(database: Database, modality: str, size: int) -> Iterator[list[Seed]]:
    text, after = statement("entities_page", Label=names.label_of(modality)), ""
    while rows := database.fetch(text, after=after, limit=size)[0]["rows"]:
        yield [Seed(*row) for row in rows]
        after = rows[-1][0]


def sample(tx: Transaction, state: State, elements: Sequence[str], hops: int) -> Neighbourhood:
    position = {element: index for index, element in enumerate(elements)}
    frontier = list(position)
    arcs = []
    for _ in range(hops):
        reached = len(position)
        for element, neighbours in _capped_neighbours(tx, state.edge_types, frontier).items():
            for edge_type, outgoing, _uid, other, properties in neighbours:
                sender = position.setdefault(other, len(position))
                features = _features(properties.items()) if properties else properties
                arcs.append(Arc(position[element], sender, edge_type, outgoing, features))
        frontier = list(position)[reached:]
    modalities = {names.label_of(modality): modality for modality in state.modalities}
    rows = {row[0]: row for row in tx.bulk(statement("entities_read"), elements=list(position))}
    return Neighbourhood([_node(rows.get(element), modalities) for element in position], arcs, list(position))


def _capped_neighbours(tx: Transaction, edge_types: tuple[str, ...], elements: list[str]) -> dict[str, list[Any]]:
    found = _neighbours(tx, edge_types, elements, FAN_OUT + 1)
    crowded = [element for element in elements if len(found.get(element, ())) > FAN_OUT]
    if crowded:
        # Taking the types in turn keeps a viral post's author among its thousand replies.
        by_type = defaultdict(list)
        for edge_type in sorted(edge_types):
            for element, neighbours in _neighbours(tx, (edge_type,), crowded, FAN_OUT).items():
                by_type[element].append(neighbours)
        for element, lists in by_type.items():
            found[element] = [each for each in chain.from_iterable(zip_longest(*lists)) if each][:FAN_OUT]
    return {element: found.get(element, []) for element in elements}


def _neighbours(tx: Transaction, edge_types: tuple[str, ...], elements: list[str], limit: int) -> dict[str, list[Any]]:
    rows = tx.bulk(statement("neighbours", TYPE=edge_types), elements=elements, limit=limit)
    # A node without a uid is not ours. Sorting frees the result from the order of storage.
    return {element: sorted((each for each in found if each[2]), key=lambda each: each[:3]) for element, found in rows}


def _node(row: list[Any] | None, modalities: dict[str, str]) -> Node:
    if row is None:  # Deleted since its neighbour was read.
        return Node("", "")
    _, labels, uid, text, followers, following, posts, verified, created, observed, features = row
    modality = next((modalities[label] for label in labels if label in modalities), "")
    profile = followers, following, posts, verified, _time(created)
    return Node(modality, uid, text, _time(observed), None, None, *profile, _features(features))


def _features(properties: Any) -> dict[str, float]:
    return {
        name.removeprefix(names.FEATURE_PREFIX): value
        for name, value in properties
        if name.startswith(names.FEATURE_PREFIX) and isinstance(value, int | float)
    }


def _time(seconds: int | None) -> datetime | None:
    return None if seconds is None else _EPOCH + timedelta(seconds=seconds)
