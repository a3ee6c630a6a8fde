"""The query's neighbourhood: nearby rumours and cleared cascades, scored exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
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
    not_useful = frozenset(marked_not_useful(search.tx, query.case.cascade.id))
    count = candidate_count(options.k) + len(not_useful)
    contrasts = options.contrasts if options.similarity == "embedding" or not options.contrasts else NEIGHBOURS
    rumours, cleared = _eligible(query, options)
    return Neighbourhood(
        search.nearest(direction, rumours, count, with_vectors=count),
        search.nearest(direction, cleared, max(VOTERS, contrasts), with_vectors=contrasts, with_measures=contrasts),
        not_useful,
    )


def comparison_groups(search: Search, query: Query, space: Space, options: Options) -> list[list[Measures]]:
    """The measures of the rumours, and of the cleared cascades, that are nearest in story.

    The other facets would pick cleared cascades that match the query in just what the detector reacts to, and
    so hide it. The story facet also never saw a verdict, which keeps the test against chance honest.
    """
    story = space.only(query.vector, "story") if "story" in space.blocks else query.vector
    groups = (search.nearest(story, each, NEIGHBOURS, with_measures=NEIGHBOURS) for each in _eligible(query, options))
    return [[hit.measures for hit in hits] for hits in groups]


def _eligible(query: Query, options: Options) -> tuple[Eligible, Eligible]:
    cascade = query.case.cascade
    before, not_event = query.ordered_at if options.past else None, cascade.event if options.other_events else None
    return Eligible(True, cascade.id, before, not_event), Eligible(False, cascade.id, before, not_event)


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
