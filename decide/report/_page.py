"""report.html: the sections, put through their templates."""

import math
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from decide._words import chance, counted, day, estimated_money, money, one_in
from decide.plots._risks import RISKS, risk_in_words
from decide.plots._words import date_of, printable
from decide.report._sections import SECTIONS
from decide.report._wording import DISCLAIMER, SCREENING, percent, when
from decide.results import Comparison


def render_page(comparison: Comparison, exported_plan: int | None) -> str:
    """The whole page. ``exported_plan`` is the one in plan.xlsx."""
    base = comparison.base
    study, units = base.study, base.study.units
    environment = Environment(
        loader=PackageLoader("decide.report"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        chance=chance,
        count=counted,
        estimate=partial(estimated_money, currency=units.currency),
        day=day,
        distance=lambda metres: "" if math.isnan(metres) else f"{metres * units.per_metre:,.1f}",
        money=partial(money, currency=units.currency),
        number="{:,.0f}".format,
        one_in=one_in,
        percent=percent,
        ratio=lambda ratio: f"{ratio:.2f}" if math.isfinite(ratio) else "",
        risk=partial(risk_in_words, currency=units.currency),
        when=partial(when, study),
    )
    page = environment.get_template("page.html").render(
        sections=[section for build in SECTIONS if (section := build(comparison))],
        base=base,
        study=study,
        units=units,
        horizon=base.assessment.horizon,
        inspected=date_of(study, 0),
        exported_plan=exported_plan,
        names=RISKS,
        screening=SCREENING,
        disclaimer=DISCLAIMER,
    )
    return printable(page)
