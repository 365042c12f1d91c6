"""A table of verdicts in a few plain sentences."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from cilnoise.statistics.verdicts import AGREES, DEPENDS, DIFFERS, INCONCLUSIVE, NOT_TESTABLE

Row = Mapping[str, str]  # of claims.csv or settled.csv, as text
MAIN_RESULT = "snr_copy_number"
# Too many statements hold to name them all. These are named if they do.
_NOTABLE = ("narrowing", "kappa_large_n", "intercept", "two_peaks", "snr_strength", "snr_asymmetry")
_VERBS = {
    AGREES: ("holds", "hold"),
    DIFFERS: ("does not hold", "do not hold"),
    DEPENDS: ("depends on a choice that the paper leaves open", "depend on choices that the paper leaves open"),
    INCONCLUSIVE: ("is undecided with these cells", "are undecided with these cells"),
    NOT_TESTABLE: ("cannot be tested", "cannot be tested"),
}
_CHOICES = {
    "cohort": "whether cells with several peaks count",
    "weights": "the fit's weights",
    "grid": "the values of N that are fitted",
    "width": "how a width is measured",
    "reading": "how strictly the words are read",
    "strays": "whether a few stray cells count in full",
}


def counts(rows: Iterable[Row]) -> dict[str, int]:
    """Of the independent statements, by verdict."""
    found = Counter(row["verdict"] for row in rows if row["role"] == "independent")
    return {verdict: found[verdict] for verdict in _VERBS}


def _joined(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _quoted(rows: Iterable[Row]) -> str:
    return _joined([f"“{row['statement']}”" + " (borderline)" * _is_shaky(row) for row in rows])


def _is_shaky(row: Row) -> bool:
    return row["borderline"] == "True" and row["verdict"] != INCONCLUSIVE


def in_words(rows: Sequence[Row]) -> list[str]:
    """What holds, what does not, and what depends on what."""
    counted = [row for row in rows if row["role"] == "independent"]
    having = {verdict: [row for row in counted if row["verdict"] == verdict] for verdict in _VERBS}
    main = next(row for row in rows if row["id"] == MAIN_RESULT)
    tally = [f"{count} {_VERBS[verdict][count > 1]}" for verdict, count in counts(rows).items() if count]
    outcome = _VERBS[main["verdict"]][0] + " (borderline)" * _is_shaky(main)
    sentences = [
        f"The paper's main result, that more molecules give a more reliable turn, {outcome}.",
        f"Of its {len(counted)} independent statements, {_joined(tally)}.",
    ]
    if notable := [row for row in having[AGREES] if row["id"] in _NOTABLE]:
        sentences.append(f"What holds includes {_quoted(notable)}.")
    if having[DIFFERS]:
        sentences.append(f"What does not hold is {_quoted(having[DIFFERS])}.")
    for choices in dict.fromkeys(row["depends_on"] for row in having[DEPENDS]):
        those = [row for row in having[DEPENDS] if row["depends_on"] == choices]
        verb = "depends" if len(those) == 1 else "depend"
        causes = ", and on ".join(_CHOICES[name] for name in choices.split(", "))
        sentences.append(f"{_quoted(those)} {verb} on {causes}.")
    if 0 < len(having[INCONCLUSIVE]) <= 3:
        sentences.append(f"More cells would be needed for {_quoted(having[INCONCLUSIVE])}.")
    if shaky := sum(map(_is_shaky, counted)):
        sentences.append(f"Borderline verdicts, which another seed might change: {shaky}.")
    return sentences
