"""Building `precomputed/prices/`: each country's default costs, from its GDP per head and its income group."""

from pathlib import Path

from vaxdash.built_in.files import read_reference, write_manifest
from vaxdash.parameters import load_parameters

SOURCES = ("GDP per head: World Bank (CC BY 4.0), in current US dollars of the latest year",)


def precompute_prices(reference: Path, out: Path) -> None:
    parameters = load_parameters("local_prices")
    limit, day, giving = (parameters[name].value for name in ("limit_per_daly", "hospital_day", "giving_a_dose"))
    known = read_reference(reference, "data/world/gdp_per_head.csv.gz").merge(
        read_reference(reference, "data/world/countries.csv.gz")
    )
    prices = {
        row["iso3"].lower(): {
            "year": row["year"],
            "limit_per_daly": round(limit[income] * row["gdp_per_head_usd"], 2),
            "hospital_day": round(day[income] * row["gdp_per_head_usd"], 4),
            "giving_a_dose": giving.get(income),
        }
        for row in known.to_dict("records")
        if (income := row["income_group"]) in limit
    }
    description = "Estimates in US dollars. Where the cost of giving a dose is null, it is taken for the US's."
    write_manifest(
        out, description, [*SOURCES, *(parameter.source for parameter in parameters.values())], countries=prices
    )
