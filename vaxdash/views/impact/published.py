"""The results printed by Tan et al. (2022), beside ours."""

from pathlib import Path

import pandas as pd

from vaxdash.impact.analysis import Data, sensitivity

KEYS = ["model", "variant", "outcome", "age_group", "quantity"]


def beside_published(data: Data | None = None) -> pd.DataFrame:
    """Every printed row, as `published`, `published_low` and `published_high`, with our `value`, `low` and `high`."""
    printed = pd.read_csv(Path(__file__).with_name("published.csv"), keep_default_na=False)
    printed = printed.rename(columns={"value": "published", "low": "published_low", "high": "published_high"})
    ours = sensitivity(data=data).table()[[*KEYS, "value", "low", "high"]]
    return printed.merge(ours, on=KEYS, how="left", validate="one_to_one")
