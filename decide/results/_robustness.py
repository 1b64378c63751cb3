"""What imprecise inputs mean for one answer."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from decide._words import counted, estimated_money

NEEDS = ("needed", "depends", "safe")


@dataclass(frozen=True, eq=False)
class Robustness:
    """The recommended plan or policy beside the one that the middle of each input would give.

    Attributes
    ----------
    question
        ``repair``, ``inspection`` or ``preventive``.
    figures
        For the ``recommended`` and the ``midpoint`` ``choice``, each ``figure`` at the ``middle``
        of the inputs, and its bounds ``lo`` and ``hi``.
    shortcoming
        How the midpoint choice breaks a limit in the worst case; empty if it does not.
    savings
        Each ``input``, and about the ``saving`` in worst-case cost if it proves to lie at its
        middle; the greatest first.
    cuts
        With fuzzy inputs, the recommended choice's bounds at each ``level``.
    needs
        For repairs, each ``joint``, its ``need``, and the year by which it is ``due_lo`` in the
        worst case and ``due_hi`` in the best; blank for none.
    guaranteed
        False if some bound was found by search.
    """

    question: str
    currency: str = field(repr=False)
    figures: pd.DataFrame = field(repr=False)
    shortcoming: str
    savings: pd.DataFrame = field(repr=False)
    cuts: pd.DataFrame = field(repr=False)
    guaranteed: bool
    needs: pd.DataFrame | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    # False if the study has no limits, so that the needs are those of being as safe as the plan.
    _limited: bool = True

    def _figure(self, choice: str, name: str) -> "pd.Series[Any]":
        table = self.figures
        return table[(table["choice"] == choice) & (table["figure"] == name)].iloc[0]

    @property
    def price(self) -> float:
        """The price of robustness: what the recommended choice costs more, at the middle."""
        ours, theirs = (self._figure(one, "cost")["middle"] for one in ("recommended", "midpoint"))
        return float(ours - theirs)

    @property
    def sentences(self) -> list[str]:
        """The findings, the weightiest first."""
        noun = "plan" if self.question == "repair" else "policy"
        cost = self._figure("recommended", "cost")
        ends = " to ".join(dict.fromkeys(map(self._money, cost[["lo", "hi"]])))
        found = [f"The {noun} costs {ends}."]
        if self.needs is not None:
            needed, depends, safe = (int((self.needs["need"] == need).sum()) for need in NEEDS)
            opening = "" if self._limited else "With no limits, but to be as safe as this plan, "
            found.append(
                f"{opening}{counted(needed, 'joint')} must be dug whatever the truth, for "
                f"{depends:,} it depends, and {safe:,} can stay either way."
            )
        theirs = self._money(self._figure("midpoint", "cost")["hi"])
        same = abs(self.price) <= 1e-9 * cost["hi"]
        change = (
            "the same as"
            if same
            else f"{self._money(abs(self.price))} {'more' if self.price > 0 else 'less'} than"
        )
        found.append(
            f"At the middle of the inputs it costs {change} the {noun} made for that middle, which "
            f"in the worst case {self.shortcoming or f'costs {theirs} and breaks no limit'}."
        )
        if len(self.savings) and (best := self.savings.iloc[0])["saving"] > 1e-3 * cost["hi"]:
            found.append(
                f"The input most worth pinning down is {best['input']}: at its middle, the worst "
                f"case would cost about {self._money(best['saving'])} less."
            )
        found.append(
            "These bounds are guaranteed, up to any sampling error."
            if self.guaranteed
            else "These bounds were found by search, inside the ranges as well as at their ends."
        )
        return found

    def _money(self, amount: float) -> str:
        return estimated_money(amount, currency=self.currency)


def figure_rows(figures: dict[str, tuple[float, ...]], **label: Any) -> list[dict[str, Any]]:
    """From each figure's middle value, if it has one, and its two bounds."""
    return [
        label | {"figure": name} | dict(zip(("middle", "lo", "hi")[-len(row) :], row, strict=True))
        for name, row in figures.items()
    ]


def ranked(savings: dict[str, float]) -> pd.DataFrame:
    table = pd.DataFrame({"input": list(savings), "saving": list(savings.values())})
    return table.sort_values("saving", ascending=False, kind="stable", ignore_index=True)


def robustness_tables(answers: Iterable[Robustness]) -> dict[str, pd.DataFrame]:
    """By the name of each CSV file that has rows."""
    parts: dict[str, dict[str, pd.DataFrame]] = defaultdict(dict)
    tables: dict[str, pd.DataFrame] = {}
    for one in answers:
        figures = one.figures.assign(bounds="guaranteed" if one.guaranteed else "searched")
        for name, table in (("robustness", figures), ("savings", one.savings), ("cuts", one.cuts)):
            parts[name] |= {one.question: table} if len(table) else {}
        tables |= {} if one.needs is None else {"needs": one.needs}
    return tables | {
        name: pd.concat(each, names=["question"]).reset_index(level=0).reset_index(drop=True)
        for name, each in parts.items()
        if each
    }
