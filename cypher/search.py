"""Find the nearest cascades that a filter allows."""

import json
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

LEAST_FETCH = 64  # An approximate index misses true neighbours when it is asked for few.
WIDENING = 8
MOST_FETCH = 5_000


@dataclass(frozen=True)
class Eligible:
    """Cascades with one verdict, other than `id`; if given, before a time and from another event."""

    rumour: bool
    id: str
    before: datetime | None = None
    not_event: str | None = None


class Hit(NamedTuple):
    id: str
    cosine: float
    ordered_at: int
    modalities: list[str]
    vector: list[float] | None
    measures_json: str | None

    @property
    def measures(self) -> dict[str, float]:
        return dict(json.loads(self.measures_json or "{}"))


class Embedded(NamedTuple):
    cascade: Cascade
    vector: Vector | None
    measures: dict[str, float] | None


class Earliest(NamedTuple):
    id: str
    cosine: float
    earlier: int


@dataclass(frozen=True)
class Search:
    tx: Transaction
    serving: Serving
    server_can_filter: bool

    def read(self, cascade_id: str) -> Embedded | None:
        rows = self.tx.run(self._statement("cascade_with_vector"), id=cascade_id, model=self.serving.model)
        if not rows:
            return None
        stored, vector, measures = rows[0]
        if vector is None or measures is None:
            return Embedded(codec.from_json(stored), None, None)
        return Embedded(codec.from_json(stored), np.array(vector, dtype=np.float32), json.loads(measures))

    def nearest(
        self, vector: Vector, eligible: Eligible, count: int, *, with_vectors: int = 0, with_measures: int = 0
    ) -> list[Hit]:
        """The `count` nearest, or all that are eligible if there are fewer. The first come with more detail.

        The index may offer only cascades that the filter rejects. The search then widens, and ends in a
        scan, so a filter never starves it.
        """
        parameters = {
            **self._about(vector, eligible.id, eligible.before or datetime.max.replace(tzinfo=UTC)),
            "rumour": eligible.rumour,
            "not_event": eligible.not_event,
            "count": count,
            "with_vectors": with_vectors,
            "with_measures": with_measures,
        }
        index_filters = self.serving.index_filters and self.server_can_filter
        by_index = self._statement("nearest_by_filtering_index" if index_filters else "nearest_by_index")
        fetch = max(LEAST_FETCH, 2 * count)
        rows = self.tx.bulk(by_index, fetch=fetch, **parameters)
        widening_can_help = not index_filters or eligible.not_event is not None
        while len(rows) < count and widening_can_help and (fetch := fetch * WIDENING) <= MOST_FETCH:
            rows = self.tx.bulk(by_index, fetch=fetch, **parameters)
        if len(rows) < count:
            rows = self.tx.bulk(self._statement("nearest_by_scan"), **parameters)
        return [Hit(*row) for row in rows]

    def earliest(self, vector: Vector, cosine: float, cascade_id: str, before: datetime) -> Earliest | None:
        """The first cascade, judged or not, within `cosine` of the vector and before the given one."""
        parameters, fetch = self._about(vector, cascade_id, before), LEAST_FETCH
        while True:
            near, earlier, first = self.tx.run(
                self._statement("earliest_near"), fetch=fetch, cosine=cosine, **parameters
            )[0]
            if near < fetch or fetch >= MOST_FETCH:
                return Earliest(first[0], first[1], earlier) if first else None
            fetch *= WIDENING

    def _about(self, vector: Vector, cascade_id: str, before: datetime) -> dict[str, object]:
        where = {"index": self.serving.slot.index, "model": self.serving.model}
        return where | {"vector": vector.tolist(), "id": cascade_id, "before": iso(before)}

    def _statement(self, name: str) -> str:
        return statement(name, **self.serving.slot.stand_ins())
