"""Turn what a batch changed into writes: records, shared entities, edges and membership."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from cypher import codec, names
from cypher.background import nodes_of, remember
from cypher.cascade import Background, Cascade
from cypher.database import Transaction
from cypher.errors import InputError
from cypher.expansion import graph_of, user_node
from cypher.graph import Graph
from cypher.rows import Entity, SharedRows, entity_of, feature_properties, iso
from cypher.statement import statement


@dataclass(slots=True)
class Stored:
    """A cascade after a write, and what it was before."""

    cascade: Cascade
    graph: Graph
    before: Cascade | None

    @property
    def content_changed(self) -> bool:
        return self.before is None or _content(self.before) != _content(self.cascade)

    @property
    def verdict_changed(self) -> bool:
        return self.before is not None and self.before.verdict != self.cascade.verdict


Outcome = Stored | Background | InputError


def write_changes(tx: Transaction, outcomes: Sequence[Outcome]) -> None:
    shared = SharedRows()
    latest: dict[str, Stored] = {}
    for outcome in outcomes:
        if isinstance(outcome, Background):
            for node in nodes_of(outcome):
                shared.add_node(node, outcome.platform, node.time)
            shared.add_edges(outcome.edges, outcome.platform)
        elif isinstance(outcome, Stored):
            first = latest.get(outcome.cascade.id, outcome)
            latest[outcome.cascade.id] = replace(outcome, before=first.before)
    if background := [outcome for outcome in outcomes if isinstance(outcome, Background)]:
        remember(tx, background)
    changed = [each for each in latest.values() if each.cascade != each.before]
    joined: dict[str, list[Entity]] = {}
    for each in changed:
        if each.content_changed:
            _gather(shared, each)
            joined[each.cascade.id] = _update_membership(tx, each)
    elements = shared.write(tx)
    rows = [_cascade_row(each, [elements[entity] for entity in joined.get(each.cascade.id, ())]) for each in changed]
    if rows:
        tx.run(statement("cascades_write"), rows=rows)


def _gather(shared: SharedRows, stored: Stored) -> None:
    cascade, graph = stored.cascade, stored.graph
    began = graph.started or cascade.arrived
    post_times = {node.id: node.time for node in graph.nodes if node.modality == names.POST}
    listed_users = [node for node in cascade.nodes if node.modality == names.USER]
    authors = {post.author.id for post in cascade.posts if post.author}
    for node in (
        *listed_users,
        *(each for each in graph.nodes if each.modality != names.USER or each.id not in authors),
    ):
        shared.add_node(node, cascade.platform, node.time or began)
    for post in cascade.posts:
        if post.author:
            shared.add_node(user_node(post.author), cascade.platform, post_times[post.id] or began)
    shared.add_edges(graph.edges, cascade.platform)


def _update_membership(tx: Transaction, stored: Stored) -> list[Entity]:
    """Remove what the cascade no longer has, such as a stand-in parent, and return its new entities."""
    platform = stored.cascade.platform
    members = [entity_of(node.reference, platform) for node in stored.graph.nodes]
    if stored.before is None:
        return members
    old = graph_of(stored.before)
    old_members = {entity_of(node.reference, platform) for node in old.nodes}
    for modality, uid in old_members.difference(members):
        tx.run(statement("member_delete", Label=names.label_of(modality)), id=stored.cascade.id, uid=uid)
    for source, edge_type, target in {e.identity for e in old.edges} - {e.identity for e in stored.graph.edges}:
        (first, source_uid), (second, target_uid) = entity_of(source, platform), entity_of(target, platform)
        text = statement("edge_delete", Source=names.label_of(first), TYPE=edge_type, Target=names.label_of(second))
        tx.run(text, source=source_uid, target=target_uid)
    return [entity for entity in members if entity not in old_members]


def _cascade_row(stored: Stored, new_members: list[str]) -> dict[str, Any]:
    cascade, graph, verdict = stored.cascade, stored.graph, stored.cascade.verdict
    properties = {
        "key": names.key_of(cascade.id),
        "platform": cascade.platform,
        "text": graph.text,
        "event": cascade.event,
        "veracity": cascade.veracity,
        "rumour": cascade.rumour,
        "score": verdict.score if verdict else None,
        "detector": verdict.detector if verdict else None,
        "size": graph.size,
        "entities": len(graph.nodes),
        "modalities": sorted({node.modality for node in graph.nodes}),
    }
    return {
        "id": cascade.id,
        "json": codec.to_json(cascade),
        "properties": properties | feature_properties(cascade.features),
        "started": iso(graph.started),
        "arrived": iso(cascade.arrived),
        "judged_at": iso(verdict.judged_at) if verdict else None,
        "content_changed": stored.content_changed,
        "new_members": new_members,
    }


def _content(cascade: Cascade) -> tuple[object, ...]:
    return cascade.posts, cascade.nodes, cascade.edges, cascade.features
