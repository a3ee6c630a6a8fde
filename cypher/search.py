"""Find the nearest cascades that a filter allows."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cypher import codec
from cypher.cascade import Cascade
from cypher.database import Transaction
from cypher.rows import iso
from cypher.state import Serving
from cypher.statement import statement

Vector = NDArray[np.float32]

LEAST_FETCH = 200  # An approximate index misses true neighbours when it is asked for few.
WIDENING = 8
MOST_FETCH = 5_000


@dataclass(frozen=True)
class Eligible:
    """Cascades other than `id`; if given, ordered before it and from another event."""

    id: str
    before: datetime | None = None
    not_event: str | None = None


class Neighbour(NamedTuple):
    id: str
    rumour: bool
    cosine: float
    modalities: list[str]
    vector: list[float] | None


def nearest(
    tx: Transaction,
    serving: Serving,
    vector: Vector,
    eligible: Eligible,
    *,
    verdicts: list[bool],
    count: int,
    with_vectors: bool,
    index_filters: bool,
) -> list[Neighbour]:
    """The `count` nearest, or all that are eligible if there are fewer.

    The index may offer only cascades that the filter rejects. The search then widens, and ends in a
    scan, so a filter never starves it.
    """
    parameters = {
        "vector": vector.tolist(),
        "model": serving.model,
        "verdicts": verdicts,
        "id": eligible.id,
        "before": iso(eligible.before or datetime.max.replace(tzinfo=UTC)),
        "not_event": eligible.not_event,
        "count": count,
        "with_vectors": with_vectors,
    }
    stand_ins = serving.slot.stand_ins()
    by_index = statement("nearest_by_filtering_index" if index_filters else "nearest_by_index", **stand_ins)
    fetch = max(LEAST_FETCH, 2 * count)
    rows = tx.run(by_index, index=serving.slot.index, fetch=fetch, **parameters)
    widening_can_help = not index_filters or eligible.not_event is not None
    while len(rows) < count and widening_can_help and (fetch := fetch * WIDENING) <= MOST_FETCH:
        rows = tx.run(by_index, index=serving.slot.index, fetch=fetch, **parameters)
    if len(rows) < count:
        rows = tx.run(statement("nearest_by_scan", **stand_ins), **parameters)
    # Neo4j's score is (1 + cosine) / 2.
    return [
        Neighbour(name, rumour, 2 * score - 1, modalities, found) for name, rumour, score, modalities, found in rows
    ]


def read_with_vector(tx: Transaction, serving: Serving, cascade_id: str) -> tuple[Cascade, Vector | None] | None:
    rows = tx.run(statement("cascade_with_vector", **serving.slot.stand_ins()), id=cascade_id, model=serving.model)
    if not rows:
        return None
    stored, vector = rows[0]
    return codec.from_json(stored), None if vector is None else np.array(vector, dtype=np.float32)
