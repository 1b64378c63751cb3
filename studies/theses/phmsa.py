"""Corrosion incidents on onshore US gas transmission pipe, 2010 to 2021.

The data are those of US DOT PHMSA as of February 2022, in a copy by Ilena Peng. They are not
shipped with the project.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from comparison import Row, published_table

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data" / "phmsa_gas_corrosion"
YEARS = np.arange(2010, 2022)
ABSENT = Row("On PHMSA's incidents", "no counterpart", None, "It needs ../shared/data.")
#: Pesinis (2018), table 4.5, is the mean of the networks of 2004 and 2014, up to age 64.
_CENSUS, _OLDEST = 2009, 64


def ruptures() -> pd.DataFrame:
    """The ``cause`` of each, and its ``age`` in whole years: NaN where that was not reported."""
    rows = pd.read_csv(FOLDER / "corrosion_incidents_2010_2022.csv").query(
        "SYSTEM_TYPE == 'GT (Gas Transmission)' and ON_OFF_SHORE == 'ONSHORE' "
        "and ITEM_INVOLVED == 'PIPE' and RELEASE_TYPE == 'RUPTURE' and IYEAR in @YEARS"
    )
    age = rows["IYEAR"] - pd.to_numeric(rows["INSTALLATION_YEAR"], errors="coerce")
    return pd.DataFrame({"age": age, "cause": rows["CAUSE_DETAILS"].str.split().str[0].str.lower()})


def kilometre_years() -> float:
    """The exposure of the whole onshore network, of any age."""
    miles = pd.read_csv(FOLDER / "gas-transmission-gathering.csv", thousands=",", index_col="YEAR")
    return 1.609344 * float(miles.filter(like="ON-SHORE TRANS").loc[YEARS].to_numpy().sum())


def records(cause: str) -> pd.DataFrame:
    """Ruptures by ``age`` from 1 to 64, with the ``exposure`` in years of 12.5 m segments.

    PHMSA's mileage has no ages, so Pesinis's census stands in. Each year it is a year older, new
    pipe is laid as fast as before, and none is retired.
    """
    census, ages = published_table("pesinis-2018-network-age"), np.arange(1, _OLDEST + 1)
    bands = np.searchsorted(census["age_to_yr"], ages[:, None] - (YEARS - _CENSUS))
    exposure = census["segments_per_year_of_age"].to_numpy()[bands].sum(axis=1)
    counts = ruptures().query("cause == @cause")["age"].value_counts().reindex(ages, fill_value=0)
    return pd.DataFrame({"age": ages, "failures": counts.to_numpy(), "exposure": exposure})
