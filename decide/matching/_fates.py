"""What became of each feature: from pairs and boxes to statuses."""

from dataclasses import dataclass, replace

import numpy as np

from decide.matching._pairs import Pairs, Tools
from decide.matching._run import Flags, Floats, Indices, Marks, turn, within

STATUSES = ("matched", "new", "missing", "doubtful", "merged", "split", "uncovered")
MATCHED, NEW, MISSING, DOUBTFUL, MERGED, SPLIT, UNCOVERED = range(len(STATUSES))
# Listings need not give the diameter. This is a 24 in pipe's; a smaller one's boxes reach further.
_DEGREES_PER_M = 188.0


@dataclass(frozen=True, eq=False)
class Fates:
    """For each later feature its status, earlier feature and usable depth (% of wall).

    ``lost`` is the earlier features that no later one accounts for.
    """

    status: Indices
    source: Indices
    depth: Floats
    lost: Indices


def count_accounted(fates: Fates, earlier_count: int) -> int:
    """How many earlier features have a successor that is not in doubt."""
    doubted = np.unique(fates.source[(fates.status == DOUBTFUL) & (fates.source >= 0)])
    return earlier_count - len(fates.lost) - len(doubted)


def decide_fates(earlier: Marks, later: Marks, pairs: Pairs, *, boxes: bool) -> Fates:
    status, source = np.full(len(later), NEW), np.full(len(later), -1)
    status[pairs.rivals] = DOUBTFUL
    status[pairs.later] = np.where(pairs.firm, MATCHED, DOUBTFUL)
    source[pairs.later] = pairs.earlier
    successor = np.full(len(earlier), -1)
    successor[pairs.earlier] = pairs.later
    usable = status == MATCHED
    if boxes:
        tools = pairs.tools
        placed = replace(tools.placed, length=earlier.length, width=earlier.width)
        slack = float(np.median(tools.scatter_m)) if len(earlier) else 0.0
        holder = _holders(later, placed, successor < 0, slack, tools.clock_scatter)
        for box, members in _groups(later, placed, holder, source, slack):
            source[box] = members[earlier.depth[members].argmax()]
            successor[members] = box
            usable[box] = len(members) > 1
            status[box] = MERGED if usable[box] else DOUBTFUL

        holder = _holders(placed, later, source < 0, slack, tools.clock_scatter)
        status[holder >= 0] = DOUBTFUL
        merged = (successor >= 0) & (np.append(status, NEW)[successor] == MERGED)
        holder[np.append(merged, False)[holder]] = -1
        for box, members in _groups(placed, later, holder, successor, slack):
            source[members], successor[box], usable[members] = box, members[0], False
            if len(members) > 1:
                status[members] = SPLIT
                usable[members[later.depth[members].argmax()]] = True
        status[(status == NEW) & _touched(placed, later, successor < 0, tools)] = DOUBTFUL
    depth = np.where(usable, np.append(earlier.depth, np.nan)[source], np.nan)
    return Fates(status, source, depth, np.flatnonzero(successor < 0))


def _half_arc(boxes: Marks) -> Floats:
    return np.where(np.isnan(boxes.width), boxes.length, boxes.width) * _DEGREES_PER_M / 2


def _touched(earlier: Marks, later: Marks, lost: Flags, tools: Tools) -> Flags:
    """Later features that overlap an earlier one, or come close to one that has no successor."""
    touched = np.zeros(len(later), bool)
    along = earlier.length / 2 + np.where(lost, 3 * tools.scatter_m, 0)
    around = _half_arc(earlier) + tools.clock_scatter * np.where(lost, 3, 1)
    starts, later_starts = earlier.at - along, later.at - later.length / 2
    # Of two spans that overlap, one starts within the other.
    old_order, new_order = np.argsort(starts), np.argsort(later_starts)
    old, new_inside = within(later_starts[new_order], starts, earlier.at + along)
    new, old_inside = within(starts[old_order], later_starts, later_starts + later.length)
    old, new = np.append(old, old_order[old_inside]), np.append(new_order[new_inside], new)
    aside = (
        np.abs(turn(earlier.clock[old] - later.clock[new])) > around[old] + _half_arc(later)[new]
    )
    touched[new[~aside]] = True
    return touched


def _holders(boxes: Marks, parts: Marks, single: Flags, slack: float, clock: float) -> Indices:
    """For each single part, the longest clearly longer box around its centre, or -1."""
    order = np.flatnonzero(single)[np.argsort(parts.at[single])]
    reach = boxes.length / 2 + np.minimum(slack, boxes.length / 2)
    box, part = within(parts.at[order], boxes.at - reach, boxes.at + reach)
    part = order[part]
    aside = np.abs(turn(boxes.clock[box] - parts.clock[part])) > _half_arc(boxes)[box] + 2 * clock
    inside = ~aside & (parts.length[part] < 0.75 * boxes.length[box])
    box, part = box[inside], part[inside]
    longest = np.argsort(-boxes.length[box], kind="stable")
    held, first = np.unique(part[longest], return_index=True)
    holder = np.full(len(parts), -1)
    holder[held] = box[longest[first]]
    return holder


def _groups(
    boxes: Marks, parts: Marks, holder: Indices, partner: Indices, slack: float
) -> list[tuple[int, Indices]]:
    """Each box with the parts that make it up, its own partner among them."""
    held: dict[int, list[int]] = {}
    for part in np.flatnonzero(holder >= 0).tolist():
        held.setdefault(int(holder[part]), []).append(part)
    groups = []
    for box, members in held.items():
        if (own := partner[box]) >= 0:
            # If the partner fills the box, only a well placed part can be said to lie in it too.
            well_placed = boxes.length[box] > 6 * slack and not np.isnan(
                boxes.clock[box] + parts.clock[own]
            )
            if parts.length[own] > 0.7 * boxes.length[box] and not well_placed:
                continue
            members.insert(0, own)
        groups.append((box, np.array(members)))
    return groups
