"""Gather the entities and edges of a batch into rows, each once, and write them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from cypher import names
from cypher.cascade import Edge, Node
from cypher.database import Transaction
from cypher.statement import statement

Entity = tuple[str, str]  # Modality and uid.
Row = dict[str, Any]


def entity_of(reference: str, platform: str | None) -> Entity:
    modality, _, entity_id = reference.partition(":")
    return modality, names.uid_of(modality, entity_id, platform)


def feature_properties(features: dict[str, float]) -> dict[str, Any]:
    return {names.FEATURE_PREFIX + name: value for name, value in features.items()}


def iso(time: datetime | None) -> str | None:
    # Text is several times faster to send than the driver's own time type, and of fixed width it sorts.
    return time.isoformat(timespec="microseconds") if time else None


class SharedRows:
    """The part of the graph that cascades share."""

    def __init__(self) -> None:
        self.entities: defaultdict[str, dict[str, Row]] = defaultdict(dict)
        self.edges: defaultdict[str, dict[tuple[Entity, Entity], dict[str, Any]]] = defaultdict(dict)

    def add_node(self, node: Node, platform: str | None, observed: datetime | None) -> None:
        row = _entity_row(node, platform, observed)
        rows = self.entities[node.modality]
        known = rows.get(row["uid"])
        if known is not None:
            is_older = "observed" in row and row["observed"] < known.get("observed", "")
            older, newer = (row, known) if is_older else (known, row)
            row = older | newer | {"properties": older["properties"] | newer["properties"]}
        rows[row["uid"]] = row

    def add_edges(self, edges: Iterable[Edge], platform: str | None) -> None:
        for edge in edges:
            ends = entity_of(edge.source, platform), entity_of(edge.target, platform)
            properties = self.edges[edge.type].setdefault(ends, {})
            properties |= feature_properties(edge.features)
            if edge.type in names.PARENT_EDGE_TYPES.values():
                properties["inferred"] = edge.inferred or None

    def write(self, tx: Transaction) -> dict[Entity, str]:
        """Return each entity's element id, which spares later statements their index look-ups."""
        elements: dict[Entity, str] = {}
        for modality, rows in self.entities.items():
            written = tx.bulk(statement("entities_write", Label=names.label_of(modality)), rows=list(rows.values()))
            elements.update(((modality, uid), element) for uid, element in written)
        for edge_type, edges in self.edges.items():
            edge_rows = [
                {"source": elements[source], "target": elements[target], "properties": properties}
                for (source, target), properties in edges.items()
            ]
            tx.run(statement("edges_write", TYPE=edge_type), rows=edge_rows)
        return elements


def _entity_row(node: Node, platform: str | None, observed: datetime | None) -> Row:
    values = {
        "text": node.text,
        "name": node.name,
        "followers": node.followers,
        "following": node.following,
        "posts": node.posts,
        "verified": node.verified,
    }
    properties: Row = {name: value for name, value in values.items() if value is not None}
    properties |= feature_properties(node.features)
    # A bare mention observes nothing, so it must not make an older profile look out of date.
    times = {
        "time": node.time,
        "created": node.created,
        "observed": observed if properties or node.created else None,
    }
    properties["id"] = node.id
    if node.modality in names.PER_PLATFORM and platform:
        properties["platform"] = platform
    if node.modality == names.LINK:
        properties["domain"] = _domain(node.id)
    row: Row = {name: iso(time) for name, time in times.items() if time}
    return row | {"uid": names.uid_of(node.modality, node.id, platform), "properties": properties}


def _domain(link: str) -> str | None:
    try:
        host = urlsplit(link if "//" in link else f"//{link}").hostname
    except ValueError:
        return None
    return host.removeprefix("www.") if host else None
