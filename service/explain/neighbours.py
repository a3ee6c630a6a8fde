"""The query's neighbourhood: nearby rumours and cleared cascades, scored exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from cypher.explanations import marked_not_useful
from cypher.search import Eligible, Hit, Search
from embedding.features import Floats
from embedding.measures import Measures
from embedding.space import Space
from service.explain.options import Options
from service.explain.portrait import Case
from service.explain.traits import NEIGHBOURS

FEWEST_CANDIDATES = 100
VOTERS = 10
DIGITS = 6


@dataclass(frozen=True)
class Query:
    case: Case
    vector: Floats
    measures: Measures

    @property
    def ordered_at(self) -> datetime:
        return self.case.graph.started or self.case.cascade.arrived or datetime.now(UTC)


@dataclass(frozen=True)
class Candidate:
    hit: Hit
    vector: Floats
    similarity: float
    exact: bool = True


@dataclass(frozen=True)
class Neighbourhood:
    """Both lists are in order of closeness."""

    rumours: list[Hit]
    cleared: list[Hit]
    not_useful: frozenset[str]

    @property
    def support(self) -> float | None:
        votes = [
            (-hit.cosine, hit.id, is_rumour)
            for is_rumour, hits in ((1, self.rumours), (0, self.cleared))
            for hit in hits[:VOTERS]
        ]
        nearest = sorted(votes)[:VOTERS]
        return round(sum(vote[2] for vote in nearest) / len(nearest), DIGITS) if nearest else None


def neighbourhood_of(search: Search, query: Query, direction: Floats, options: Options) -> Neighbourhood:
    cascade = query.case.cascade
    not_useful = frozenset(marked_not_useful(search.tx, cascade.id))
    rumours = Eligible(
        rumour=True,
        id=cascade.id,
        before=query.ordered_at if options.past else None,
        not_event=cascade.event if options.other_events else None,
    )
    count = candidate_count(options.k) + len(not_useful)
    contrasts = options.contrasts if options.similarity == "embedding" else NEIGHBOURS
    return Neighbourhood(
        search.nearest(direction, rumours, count, with_vectors=count, with_measures=NEIGHBOURS),
        search.nearest(
            direction, replace(rumours, rumour=False), NEIGHBOURS, with_vectors=contrasts, with_measures=NEIGHBOURS
        ),
        not_useful,
    )


def candidate_count(k: int) -> int:
    return max(FEWEST_CANDIDATES, 3 * k)


def rescored(hits: Sequence[Hit], query: Query, space: Space, weights: dict[str, float]) -> list[Candidate]:
    """The hits that came with a vector, by their exact similarity."""
    hits = [hit for hit in hits if hit.vector is not None]
    vectors = np.array([hit.vector for hit in hits], dtype=np.float32).reshape(len(hits), len(query.vector))
    similarities = space.gram(query.vector[None], vectors, weights)[0].clip(0, 1).round(DIGITS)
    return best_first([Candidate(*each) for each in zip(hits, vectors, similarities.tolist(), strict=True)])


def best_first(candidates: Sequence[Candidate]) -> list[Candidate]:
    return sorted(candidates, key=lambda each: (-each.similarity, each.hit.id))
