"""The three rules by which a claim is judged. docs/reproduction.md states them in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from statistics import NormalDist

from cilnoise.statistics.estimates import Estimate

AGREES, DIFFERS, INCONCLUSIVE, NOT_TESTABLE = "agrees", "differs", "inconclusive", "not testable"
Judgement = tuple[Estimate, str]


@dataclass(frozen=True)
class Number:
    """The paper prints a value. It is given as text, because its last digit tells the rounding."""

    printed: str
    error: float = 0.0
    kind = "number"

    def judge(self, ours: Estimate) -> Judgement:
        value, rounding = float(self.printed), 10.0 ** int(Decimal(self.printed).as_tuple().exponent) / 2
        gap, combined = max(0.0, abs(ours.value - value) - rounding), math.hypot(ours.error, self.error)
        precise = ours.error <= (3 * self.error if self.error else 0.1 * abs(value))
        if not math.isfinite(ours.value + ours.error):
            return ours, INCONCLUSIVE
        if gap > 3 * combined:
            return ours, DIFFERS
        return ours, AGREES if gap <= 2 * combined and precise else INCONCLUSIVE

    def __str__(self) -> str:
        return self.printed


@dataclass(frozen=True)
class Within:
    """The paper's words put a quantity into a range, which may be open at one end."""

    low: float = -math.inf
    high: float = math.inf
    kind = "range"

    def judge(self, ours: Estimate) -> Judgement:
        least, most = ours.value - 2 * ours.error, ours.value + 2 * ours.error
        if self.low < least and most < self.high:
            return ours, AGREES
        return ours, DIFFERS if most < self.low or least > self.high else INCONCLUSIVE

    def __str__(self) -> str:
        if math.isinf(self.low) or math.isinf(self.high):
            return f"below {self.high:.3g}" if math.isinf(self.low) else f"above {self.low:.3g}"
        return f"between {self.low:.3g} and {self.high:.3g}"


@dataclass(frozen=True)
class Trend:
    """The paper says that a series rises (+1) or falls (−1) throughout."""

    direction: int
    kind = "trend"

    def judge(self, series: Sequence[Estimate]) -> Judgement:
        """The estimate is the change from the first point to the last, or the reversal that refutes the trend."""
        overall = series[-1].minus(series[0])
        if not all(math.isfinite(point.value + point.error) for point in series):
            return overall, INCONCLUSIVE
        changes = [later.minus(earlier) for earlier, later in combinations(series, 2)]
        # As strict for all the pairs together as two errors are for one.
        threshold = -NormalDist().inv_cdf(NormalDist().cdf(-2) / len(changes))
        reversals = [change for change in changes if self.direction * change.value < -threshold * change.error]
        if reversals:
            return min(reversals, key=lambda change: self.direction * change.value), DIFFERS
        return overall, AGREES if self.direction * overall.value > 2 * overall.error else INCONCLUSIVE

    def __str__(self) -> str:
        return "rises" if self.direction > 0 else "falls"
