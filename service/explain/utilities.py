"""The value μ(S) of a set S of candidates. Each utility is a pure function of arrays.

`relevance[s]` is sim(s, q), and `gram[s, t]` is sim(s, t) before clipping.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from service.explain.options import Options

Array = NDArray[np.float64]

EPSILON = 0.001
DEVIATIONS_PER_VOLUME = 25
LEAST_DEVIATION = 0.01
DEFAULT_ALPHA = 0.5
DEFAULT_DELTA = 0.5


class Tally(Protocol):
    """A growing set. `gains[s]` is μ(S ∪ {s}) − μ(S) for each s outside it."""

    gains: Array

    def add(self, candidate: int) -> None: ...


Utility = Callable[[], Tally]  # Returns the tally of the empty set.


class Pairwise:
    """μ(S) = Σ own[s] − Σ over ordered pairs of penalty[s, t]. The paper's three utilities have this form."""

    def __init__(self, own: Array, penalty: Array | None = None) -> None:
        self.gains = own
        self._penalty = penalty

    def add(self, candidate: int) -> None:
        if self._penalty is not None:
            self.gains = self.gains - 2 * self._penalty[candidate]


class Volume:
    """μ(S) = Σ sim(s, q) + w · log det(I + K/ε) / log(1 + 1/ε), with K the Gram matrix of S.

    The determinant grows by each candidate's residual in an incremental Cholesky factorisation.
    """

    def __init__(self, relevance: Array, gram: Array, w: float) -> None:
        self._relevance, self._gram = relevance, gram
        self._scale = w / np.log1p(1 / EPSILON)
        self._residual = 1 + np.diag(gram) / EPSILON
        self._factor = np.empty((0, len(relevance)))
        self.gains = relevance + self._scale * np.log(self._residual)

    def add(self, candidate: int) -> None:
        overlap = self._gram[candidate] / EPSILON - self._factor[:, candidate] @ self._factor
        row = overlap / np.sqrt(self._residual[candidate])
        self._factor = np.vstack([self._factor, row])
        self._residual = np.maximum(self._residual - row**2, 1)
        self.gains = self._relevance + self._scale * np.log(self._residual)


def content(relevance: Array, gram: Array, lambda1: float) -> Utility:
    """μ_C(S) = 2 Σ sim(s, q) − λ1 Σ Σ sim(s, s′)"""
    penalty = lambda1 * gram.clip(0, 1)
    return lambda: Pairwise(2 * relevance, penalty)


def modality(relevance: Array, covered: Array, lambda2: float) -> Utility:
    """μ_M(S) = Σ sim(s, q) · (1 + λ2 · cov(s))"""
    return lambda: Pairwise(relevance * (1 + lambda2 * covered))


def hybrid(relevance: Array, gram: Array, covered: Array, lambda1: float, lambda2: float) -> Utility:
    """μ(S) = μ_C(S) + μ_M(S)"""
    penalty = lambda1 * gram.clip(0, 1)
    return lambda: Pairwise(relevance * (3 + lambda2 * covered), penalty)


def volume(relevance: Array, gram: Array, w: float) -> Utility:
    return lambda: Volume(relevance, gram, w)


def coverage(modalities: Sequence[Sequence[str]], gram: Array, alpha: float, delta: float) -> Array:
    """cov(s) = Σ α^dist(a, s) over the modalities a within δ of s.

    dist(a, s) is 0 if s contains a, and otherwise 1 − sim(s, t) for the nearest candidate t that does.
    """
    covered = np.zeros(len(modalities))
    for name in sorted({name for each in modalities for name in each}):
        has_it = np.array([name in each for each in modalities])
        distance = np.where(has_it, 0, 1 - gram[:, has_it].clip(0, 1).max(axis=1))
        covered += np.where(distance <= delta, alpha**distance, 0)
    return covered


def utility_for(options: Options, relevance: Array, gram: Array, modalities: Sequence[Sequence[str]]) -> Utility:
    if options.utility == "volume":
        # Variety is priced against how much the candidates' similarities differ, which varies by query.
        deviation = max(float(relevance.std()), LEAST_DEVIATION)
        return volume(relevance, gram, options.strength * DEVIATIONS_PER_VOLUME * deviation)
    # The pair term grows with k, so λ1 shrinks to keep the meaning of `diversity`.
    lambda1 = _given(options.lambda1, options.strength / max(options.k - 1, 1))
    if options.utility == "content":
        return content(relevance, gram, lambda1)
    lambda2 = _given(options.lambda2, options.strength / 5)
    covered = coverage(modalities, gram, _given(options.alpha, DEFAULT_ALPHA), _given(options.delta, DEFAULT_DELTA))
    if options.utility == "modality":
        return modality(relevance, covered, lambda2)
    return hybrid(relevance, gram, covered, lambda1, lambda2)


def tally_of(utility: Utility, members: Iterable[int]) -> tuple[Tally, list[float]]:
    """The tally of a set, and what each member added in turn. Their sum is μ of the set."""
    tally, gains = utility(), []
    for member in members:
        gains.append(float(tally.gains[member]))
        tally.add(member)
    return tally, gains


def value_of(utility: Utility, members: Iterable[int]) -> float:
    return sum(tally_of(utility, members)[1])


def _given(value: float | None, default: float) -> float:
    return default if value is None else value
