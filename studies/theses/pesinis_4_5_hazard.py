"""Pesinis 4.5: the hybrid hazard of rupture."""

from collections.abc import Iterator

import phmsa
from comparison import Row, published_table, show

from reliability import HybridHazard, fit_hazard

#: Tables 4.6 and 4.7, for a segment of 12.5 m.
ALL_CAUSES = HybridHazard(1.373e-6, wear_out_age=27, factor=7.655e-6, exponent=0.206)
EXTERNAL = HybridHazard(2.228e-7, wear_out_age=37, factor=1.958e-6, exponent=0.418)
YEARS_OF_RECORDS = 13


def rows() -> Iterator[Row]:
    yield Row(
        "Factor and exponent of the wear-out, all causes",
        "7.655e-6, 0.206",
        None,
        "The counts by age are only plotted.",
    )
    yield Row("Rupture by 100 years, from the printed fit", None, 1 - ALL_CAUSES.survival(100))

    census = published_table("pesinis-2018-network-age").set_index("age_from_yr")
    segment_years = census.loc[25, "segments_per_year_of_age"] * YEARS_OF_RECORDS
    yield Row(
        "Constant hazard of external corrosion",
        "2.228e-7",
        3 / segment_years / EXTERNAL.wear_out_age,
        "The printed value is three ruptures at ages 25 to 34 over one year of exposure. The "
        "records span 13 years, so its hazards are 13 times too high.",
    )

    if not phmsa.FOLDER.is_dir():
        yield phmsa.ABSENT
        return
    records = phmsa.records("external")
    fit = fit_hazard(*records.T.to_numpy(), wear_out_age=EXTERNAL.wear_out_age)
    yield Row(
        "PHMSA, 2010 to 2021: constant, factor and exponent for external corrosion",
        "2.228e-7, 1.958e-6, 0.418",
        (fit.life.constant, fit.life.factor, fit.life.exponent),
        "Other years, and exposure in segment-years. The mileage has no ages, so the thesis's "
        f"census stands in. The 0.99 quantile gives {fit.expected_failures:.0f} ruptures up to "
        f"age 64, where {fit.failures.sum():.0f} were recorded.",
    )
    yield Row(
        "PHMSA: corrosion ruptures a km-year, at all ages",
        "no counterpart",
        len(phmsa.ruptures()) / phmsa.kilometre_years(),
        "This is all that the incidents and the mileage allow by themselves.",
    )


if __name__ == "__main__":
    show(rows())
