"""From scored candidates to the chosen precedents. No database is involved."""

from collections.abc import Sequence

import numpy as np

from embedding.features import Floats
from embedding.space import Space
from service.explain.neighbours import Candidate
from service.explain.options import Options
from service.explain.selection import select
from service.explain.utilities import Array, tally_of, utility_for


def choose(
    candidates: Sequence[Candidate], space: Space, weights: dict[str, float], options: Options
) -> list[tuple[Candidate, float]]:
    """Up to k of the candidates, each with the utility that it added."""
    if not candidates:
        return []
    vectors = np.stack([each.vector for each in candidates])
    relevance = np.array([each.similarity for each in candidates])
    gram = gram_of(vectors, space, weights, options)
    utility = utility_for(options, relevance, gram, [each.hit.modalities for each in candidates])
    arrival = sorted(
        range(len(candidates)), key=lambda index: (candidates[index].hit.ordered_at, candidates[index].hit.id)
    )
    chosen = select(utility, arrival, options)
    return [(candidates[index], gain) for index, gain in zip(chosen, tally_of(utility, chosen)[1], strict=True)]


def gram_of(vectors: Floats, space: Space, weights: dict[str, float], options: Options) -> Array:
    """How alike the candidates are to each other."""
    if options.utility == "volume":
        # Two copies of one post are redundant however they spread, so the leading facet leads by more here.
        total = sum(weight**2 for weight in weights.values())
        weights = {name: weight**2 / total for name, weight in weights.items()}
    gram = space.gram(vectors, vectors, weights)
    np.fill_diagonal(gram, 1)  # Rounding errors in the lengths would otherwise decide between equal candidates.
    return gram
