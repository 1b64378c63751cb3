"""What a planner should know about a comparison."""

from decide._words import counted, name_some
from decide.listing import Listing
from decide.matching._compare import RunComparison
from decide.matching._fates import DOUBTFUL, MISSING, UNCOVERED, count_accounted

_DEEP_PCT, _FEW = 40, 8


def doubts(
    comparison: RunComparison,
    earlier: Listing,
    last: Listing,
    names: tuple[str, str],
    by_name: bool,
) -> list[str]:
    both = f"Runs {names[0]} and {names[1]}"
    if comparison.in_reverse:
        return [
            f"{both} seem to run in reverse of each other, so nothing is matched. Give the "
            f"distances and clock positions of {names[0]} in the direction of {names[1]}."
        ]
    warnings = [
        f"Run {name} lists no corrosion features."
        for name, listing in zip(names, (earlier, last), strict=True)
        if listing.features.empty
    ]
    if by_name:
        warnings.append(
            f"{both} are matched by joint name, clock and size alone, as distances are lacking. "
            "If the joints were renumbered, the matches are wrong."
        )
    elif comparison.alignment is None:
        return warnings or [
            f"{both} could not be aligned, so nothing is matched. They may not be of the same "
            "line, or have too few welds and features in common."
        ]
    elif len(comparison.alignment.earlier) < _FEW:
        points = counted(len(comparison.alignment.earlier), "point")
        warnings.append(f"{both} are aligned on only {points}. Check the matches.")

    status, lost = comparison.fates.status, comparison.fates.lost
    sure = count_accounted(comparison.fates, len(earlier.features))
    unknown = int((status == UNCOVERED).sum())
    covered = len(earlier.features) - int((comparison.lost_status == UNCOVERED).sum())
    possible = min(covered, len(status) - unknown)
    if sure < 0.5 * possible:
        warnings.append(
            f"{both} match poorly: {sure:,} of a possible {possible:,} features, with "
            f"{(status == DOUBTFUL).sum():,} doubtful. Check that they are of the same line, and "
            "treat the growth between them with caution."
        )
    if unknown > 0.1 * len(status):
        warnings.append(
            f"Run {names[0]} says nothing about {counted(unknown, 'feature')} of {names[1]}, in "
            "pipe that it did not cover, that was replaced or that could not be aligned."
        )
    gone = earlier.features.iloc[lost]
    deep = ((gone["depth_pct"] >= _DEEP_PCT) & ~gone["repaired"].astype(bool)).to_numpy()
    missing = comparison.lost_status == MISSING
    for chosen, fate in ((missing, "missing from"), (~missing, "in pipe not comparable with")):
        if len(rows := gone["row"].to_numpy()[deep & chosen]):
            warnings.append(
                f"Run {names[0]} has {counted(len(rows), 'feature')} at least {_DEEP_PCT} % deep, "
                f"{fate} {names[1]} and not listed as repaired: row {name_some(rows)}. "
                "Check the repair records."
            )
    return warnings
