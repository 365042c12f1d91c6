"""The rules by which a claim is judged. docs/reproduction.md states them in words.

Each rule gives a score: the number of errors by which our value lies inside (+) or outside (−) what is claimed.
So a score moves by about 1 with the seed. Where nothing can be said, it is 0.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations

import numpy as np

from cilnoise.statistics.estimates import TOO_FEW, UNKNOWN, Estimate
from cilnoise.statistics.repeats import Repeats

AGREES, DIFFERS, DEPENDS = "agrees", "differs", "depends"
INCONCLUSIVE, NOT_TESTABLE = "inconclusive", "not testable"
FIRM = 2  # errors
SEED_MOVE = 3  # errors; the scores of two seeds lie this close 97 times in 100
SMALL_GAP = 0.02


@dataclass(frozen=True)
class Measured:
    """What the model gives, and what the paper's procedure would give."""

    ours: Estimate
    repeats: Repeats | None = None


@dataclass(frozen=True)
class Finding:
    ours: Estimate
    score: float
    note: str = ""
    repeats: Repeats | None = None
    rests_on_ours: bool = True  # a trend rests on many values

    @property
    def verdict(self) -> str:
        return verdict_of([self.score])


def verdict_of(scores: Iterable[float]) -> str:
    """From a claim's score under each choice."""
    found = {AGREES if score >= FIRM else DIFFERS if score <= -FIRM else INCONCLUSIVE for score in scores}
    if {AGREES, DIFFERS} <= found:
        return DEPENDS
    return found.pop() if len(found) == 1 else INCONCLUSIVE


def is_borderline(scores: Sequence[float]) -> bool:
    """Whether another seed could well give another verdict."""
    return Together([Finding(UNKNOWN, score) for score in scores]).is_borderline


def part(one: Finding, other: Finding, move: float = 0) -> bool:
    """Whether two choices disagree: firmly, or because one of them moves our value onto the limit."""
    verdicts = {verdict_of([finding.score + move]) for finding in (one, other)}
    if len(verdicts) == 1 or INCONCLUSIVE not in verdicts:
        return len(verdicts) > 1
    shift = one.ours.minus(other.ours)
    is_known = one.rests_on_ours and shift.doubt != TOO_FEW
    return is_known and abs(errors_above(shift, 0)) > SEED_MOVE + abs(move)


@dataclass(frozen=True)
class Together:
    """A claim's findings under each choice. Those that stray cells may rule have a say only where they are firm."""

    steady: Sequence[Finding]
    unruly: Sequence[Finding] = ()

    def counted(self, move: float = 0) -> list[Finding]:
        return [*self.steady, *(finding for finding in self.unruly if abs(finding.score + move) >= FIRM)]

    def verdict(self, move: float = 0) -> str:
        """With every score moved, as by another seed."""
        if any(part(*pair, move) for pair in combinations(self.counted(move), 2)):
            return DEPENDS
        return verdict_of(finding.score + move for finding in self.counted(move))

    @property
    def is_borderline(self) -> bool:
        verdicts = {self.verdict(move) for move in (-SEED_MOVE, 0, SEED_MOVE)}
        return len(verdicts) > 1 or verdicts == {INCONCLUSIVE}


def errors_above(ours: Estimate, limit: float) -> float:
    """An error is half the reach of the interval towards the limit."""
    gap = ours.value - limit
    reach = ours.value - ours.low if gap > 0 else ours.high - ours.value
    if ours.doubt == TOO_FEW or math.isnan(gap + reach) or not gap:
        return 0.0
    return FIRM * gap / reach if reach and math.isfinite(gap) else math.copysign(math.inf, gap)


@dataclass(frozen=True)
class Within:
    """Words put a quantity into a range, which may be open at one end. Of several quantities, the worst decides."""

    low: float = -math.inf
    high: float = math.inf
    kind = "range"

    def judge(self, ours: Estimate | Measured | list[Estimate]) -> Finding:
        if isinstance(ours, Measured):
            return replace(self.judge(ours.ours), repeats=ours.repeats)
        if isinstance(ours, list):
            return min(map(self.judge, ours or [UNKNOWN]), key=lambda finding: finding.score)
        return Finding(ours, min(errors_above(ours, self.low), 0 - errors_above(ours, self.high)))

    def __str__(self) -> str:
        if math.isinf(self.low) or math.isinf(self.high):
            return f"below {self.high:.3g}" if math.isinf(self.low) else f"above {self.low:.3g}"
        return f"between {self.low:.3g} and {self.high:.3g}"


@dataclass(frozen=True)
class Near:
    """The model's value is this one, or so near that the gap does not matter."""

    value: float
    tolerance: float = SMALL_GAP
    rounding: float = 0.0

    def judge(self, ours: Estimate) -> Finding:
        slack = self.rounding + self.tolerance * abs(self.value)
        finding = Within(self.value - slack, self.value + slack).judge(ours)
        if ours.doubt:
            return Finding(ours, 0.0)
        if not (ours.high < self.value - self.rounding or self.value + self.rounding < ours.low):
            return finding
        gap = ours.value / self.value - 1
        size = f"{gap + 1:.1f} times this" if gap > 1 else f"{100 * abs(gap):.2g}% {'higher' if gap > 0 else 'lower'}"
        small = ": a real gap, but too small to matter" if finding.verdict == AGREES else ""
        return replace(finding, note=f"The model's value is {size}{small}.")


@dataclass(frozen=True)
class Number:
    """The paper prints a value. It is given as text, because its last digit tells the rounding."""

    printed: str
    error: float = 0.0  # as the paper states it; no verdict rests on it
    kind = "number"

    @property
    def near(self) -> Near:
        return Near(float(self.printed), rounding=10.0 ** int(Decimal(self.printed).as_tuple().exponent) / 2)

    def could_be_given(self, repeats: Repeats) -> float:
        """The score for the paper's procedure."""
        return repeats.score(self.near.value, self.near.rounding)

    def judge(self, measured: Measured) -> Finding:
        model, repeats = self.near.judge(measured.ours), measured.repeats
        if repeats is None:
            return model
        score, note = self.could_be_given(repeats), model.note
        # A procedure that scatters by more than the small gap has allowed for that already.
        if repeats.scatter < SMALL_GAP * abs(self.near.value):
            score = max(score, model.score)
        if self.error and repeats.scatter > 2 * self.error:
            note += f" The paper's procedure scatters by {repeats.scatter:.2g}, where it states ± {self.error}."
        return Finding(model.ours, score, note.strip(), repeats)

    def __str__(self) -> str:
        return self.printed


@dataclass(frozen=True)
class Trend:
    """A series rises (+1) or falls (−1) throughout. A step back may be negligible in size, or as a share."""

    direction: int
    negligible: float = 0.0
    negligible_share: float = 0.0
    fewest_points: int = 4
    kind = "trend"

    def judge(self, series: Mapping[float, Estimate]) -> Finding:
        """The estimate is the change from the first point to the last."""
        kept = {x: y for x, y in series.items() if y.doubt != TOO_FEW and math.isfinite(y.value + y.error)}
        dropped = ", ".join(f"{x:g}" for x in series if x not in kept)
        note = f"Left out for too few cells: {dropped}." if dropped else ""
        if len(kept) < self.fewest_points:
            return Finding(UNKNOWN, 0.0, note)
        values = list(kept.values())
        spans = [some[-1].minus(some[0]) for some in (values, values[1:], values[:-1])]
        onward = min(errors_above(span.times(self.direction), 0) for span in spans)

        def margin(pair: tuple[float, float]) -> float:
            earlier, later = kept[pair[0]], kept[pair[1]]
            allowed = max(self.negligible, self.negligible_share * max(abs(earlier.value), abs(later.value)))
            # Among so many pairs, one may step back by an error through chance alone.
            return FIRM + 1 + errors_above(later.minus(earlier).times(self.direction), -allowed)

        start, end = min(combinations(kept, 2), key=margin)
        if (steadiness := margin((start, end))) < FIRM + 1:
            note = (
                f"It steps back from {kept[start].value:.3g} at {start:g} to {kept[end].value:.3g} at {end:g}. {note}"
            )
        return Finding(spans[0], min(onward, steadiness), note.strip(), rests_on_ours=False)

    def __str__(self) -> str:
        return "rises" if self.direction > 0 else "falls"


def weighted_sum(estimates: Sequence[Estimate], weights: Iterable[float]) -> Estimate:
    total = Estimate(0.0, 0.0)
    for estimate, weight in zip(estimates, weights, strict=True):
        total = total.plus(estimate.times(float(weight)))
    return total


def average(estimates: Sequence[Estimate]) -> Estimate:
    return weighted_sum(estimates, np.full(len(estimates), 1 / len(estimates)))
