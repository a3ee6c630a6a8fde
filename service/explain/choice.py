"""From scored candidates to the chosen precedents. No database is involved."""

from collections.abc import Sequence

import numpy as np

from embedding.space import Space
from service.explain.neighbours import Candidate
from service.explain.options import Options
from service.explain.selection import select
from service.explain.utilities import tally_of, utility_for


def choose(
    candidates: Sequence[Candidate], space: Space, weights: dict[str, float], options: Options
) -> list[tuple[Candidate, float]]:
    """Up to k of the candidates, each with the utility that it added."""
    if not candidates:
        return []
    vectors = np.stack([each.vector for each in candidates])
    relevance = np.array([each.similarity for each in candidates])
    # Rounding errors in the vectors' lengths would otherwise decide between equal candidates.
    gram = space.gram(vectors, vectors, weights)
    np.fill_diagonal(gram, 1)
    utility = utility_for(options, relevance, gram, [each.hit.modalities for each in candidates])
    arrival = sorted(
        range(len(candidates)), key=lambda index: (candidates[index].hit.ordered_at, candidates[index].hit.id)
    )
    chosen = select(utility, arrival, options)
    return [(candidates[index], gain) for index, gain in zip(chosen, tally_of(utility, chosen)[1], strict=True)]
