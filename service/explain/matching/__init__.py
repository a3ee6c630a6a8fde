"""Compare graphs by mapping their nodes to each other. `docs/graph-similarity.md` has the definitions."""

from service.explain.matching.measures import MeasureName
from service.explain.matching.pattern import Pattern, common_pattern
from service.explain.matching.similarity import DEFAULT_STEPS, Match, match

__all__ = ["DEFAULT_STEPS", "Match", "MeasureName", "Pattern", "common_pattern", "match"]
