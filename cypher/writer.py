"""Store cascades and verdicts. One batch is one transaction, so a cascade is stored whole or not at all."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Literal

from cypher import limits, schema
from cypher.archive import read_cascades
from cypher.background import nodes_of, on_its_platform
from cypher.cascade import Background, Cascade, Verdict
from cypher.changes import Outcome, Stored, write_changes
from cypher.database import Database, Transaction
from cypher.errors import InputError
from cypher.expansion import graph_of
from cypher.merge import judged, merged
from cypher.state import lock_state, read_state, update_state

Record = Cascade | Background
OnRefusal = Literal["go on", "stop", "store nothing"]


def store(database: Database, records: Sequence[Record], on_refusal: OnRefusal = "go on") -> list[Outcome]:
    """One outcome for each record, or up to the first refusal if `on_refusal` is not "go on"."""
    refusals = _add_modalities(database, records)

    def work(tx: Transaction) -> list[Outcome]:
        state = lock_state(tx)
        edge_types = dict.fromkeys(state.edge_types)
        ids = [record.id for record in records if isinstance(record, Cascade)]
        current = {each.cascade.id: each.cascade for each in read_cascades(tx, ids)}
        sent = (record for record in records if isinstance(record, Cascade) and record.id not in current)
        platforms = sorted({*state.platforms, *(cascade.platform or "" for cascade in sent)})
        now = datetime.now(UTC)
        outcomes: list[Outcome] = []
        for position, record in enumerate(records):
            try:
                if position in refusals:
                    raise refusals[position]
                types = _with_edge_types(edge_types, record)
                if isinstance(record, Background):
                    record = on_its_platform(record, platforms)
                # Distinct arrival times keep untimed cascades in the order that they were sent.
                outcomes.append(apply(record, current, now + timedelta(microseconds=position)))
                edge_types = types
            except InputError as error:
                outcomes.append(error)
                if on_refusal == "store nothing":
                    return outcomes
                if on_refusal == "stop":
                    break
        if (tuple(edge_types), tuple(platforms)) != (state.edge_types, state.platforms):
            update_state(tx, edge_types=list(edge_types), platforms=platforms)
        write_changes(tx, outcomes)
        return outcomes

    return database.write(work)


def apply(record: Record, current: dict[str, Cascade], now: datetime) -> Stored | Background:
    """Merge a record into `current`, the cascades by id. No database is involved."""
    if isinstance(record, Background):
        return record
    before = current.get(record.id)
    cascade = merged(before, record, now)
    outcome = Stored(cascade, graph_of(cascade), before)
    current[record.id] = cascade
    return outcome


def judge(database: Database, verdicts: Sequence[tuple[str, Verdict]]) -> list[Stored | None]:
    """Attach each verdict to its cascade. None stands for an id that is not stored."""

    def work(tx: Transaction) -> list[Stored | None]:
        lock_state(tx)
        current = {each.cascade.id: each.cascade for each in read_cascades(tx, [name for name, _ in verdicts])}
        now = datetime.now(UTC)
        outcomes: list[Stored | None] = []
        for name, verdict in verdicts:
            before = current.get(name)
            if before is not None:
                current[name] = judged(before, verdict, now)
            outcomes.append(Stored(current[name], graph_of(before), before) if before else None)
        write_changes(tx, [outcome for outcome in outcomes if outcome])
        return outcomes

    return database.write(work)


def _add_modalities(database: Database, records: Sequence[Record]) -> dict[int, InputError]:
    """Neo4j cannot change its schema and its data in one transaction, so this comes first."""
    known = set(database.read(read_state).modalities)
    refusals = {}
    for position, record in enumerate(records):
        nodes = nodes_of(record) if isinstance(record, Background) else record.nodes
        try:
            for modality in sorted({node.modality for node in nodes} - known):
                schema.add_modality(database, modality)
                known.add(modality)
        except InputError as error:
            refusals[position] = error
    return refusals


def _with_edge_types(known: dict[str, None], record: Record) -> dict[str, None]:
    types = known | {edge.type: None for edge in record.edges}
    if len(types) > limits.EDGE_TYPES:
        raise InputError(f"These edge types are over the limit of {limits.EDGE_TYPES} in one graph.", "edges")
    return types
