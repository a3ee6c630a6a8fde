"""Which measures tell a detector's rumours from its cleared cascades over a whole archive."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from scipy.stats import ks_2samp

from embedding.examples import Example

FALSE_ALARMS = 0.05  # For all measures together.
FEWEST_VALUES = 20
MOST_MEASURES = 1_000


def measure_gaps(examples: Sequence[Example]) -> dict[str, float]:
    """The Kolmogorov-Smirnov distance of each measure, or 0 if chance explains it.

    A measure with too few values of either verdict is left out: nothing is known about it.
    """
    values: dict[bool, defaultdict[str, list[float]]] = {True: defaultdict(list), False: defaultdict(list)}
    for example in examples:
        if example.rumour is not None:
            for name, value in example.observation.measures.items():
                values[example.rumour][name].append(value)
    counts = Counter({name: min(len(rumours), len(values[False][name])) for name, rumours in values[True].items()})
    names = sorted(name for name, count in counts.most_common(MOST_MEASURES) if count >= FEWEST_VALUES)
    tests = {name: ks_2samp(values[True][name], values[False][name], method="asymp") for name in names}
    return {
        name: round(float(test.statistic), 4) if test.pvalue < FALSE_ALARMS / len(names) else 0.0
        for name, test in tests.items()
    }
