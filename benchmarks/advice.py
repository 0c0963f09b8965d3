"""The recommended list against a lottery, oldest first and the ceiling, in every country and for every disease.

    python -m benchmarks.advice [--sample N]

It exits with 1 if a list trails a lottery by over a point, or breaks the guard on lives.
"""

import argparse
import random
import sys
from itertools import product

import numpy as np
import pandas as pd

from vaxdash.diseases.profile import profiles
from vaxdash.places.countries import countries
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.curves import quota_curves
from vaxdash.prioritization.scenario import Scenario
from vaxdash.storage.models import table_for

SHARES_SUPPLIED = (0.03, 0.2, 0.5)
GUARDED_AT = np.array([0.25, 0.5, 0.75, 1, 2])


def cases(sample=None):
    every = list(product(countries(), profiles(), SHARES_SUPPLIED))
    return every if sample is None else random.Random(0).sample(every, sample)


def gaps(place, disease, share):
    """In points: how far the list is behind a lottery and the ceiling in DALYs, and behind oldest first in deaths."""
    scenario = Scenario(jurisdiction=place, disease=disease, strategy="recommended")
    table = table_for(scenario)
    quota = round(share * table.place.people)
    result = evaluate(table, scenario.replace(quota=quota), ["recommended", "random", "oldest_first", "optimal"])
    deaths = quota_curves(result, "deaths", GUARDED_AT * quota)
    return {
        "place": place,
        "disease": disease,
        "share": share,
        "lines": len(result.advice.chosen.lines),
        "behind_lottery": 100 * (result.share("dalys", "random") - result.share("dalys")),
        "behind_ceiling": 100 * (result.share("dalys", "optimal") - result.share("dalys")),
        "deaths_behind_oldest": 100
        * (deaths["oldest_first"] - deaths["recommended"]).max()
        / result.total_burden("deaths"),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sample", type=int, help="Try only so many cases, chosen with a fixed seed.")
    found = pd.DataFrame(gaps(*case) for case in cases(parser.parse_args().sample))
    print(
        f"{len(found):,} cases. Lists by their number of lines: {found['lines'].value_counts().sort_index().to_dict()}"
    )
    for column in ("behind_ceiling", "behind_lottery", "deaths_behind_oldest"):
        worst = found.loc[found[column].idxmax()]
        print(
            f"{column}: mean {found[column].mean():.2f}, worst {worst[column]:.2f} ({worst.place}, {worst.disease}, "
            f"{worst.share})"
        )
    failed = found[(found["behind_lottery"] > 1) | (found["deaths_behind_oldest"] > 1 + 1e-9)]
    if len(failed):
        sys.exit(failed.to_string())


if __name__ == "__main__":
    main()
