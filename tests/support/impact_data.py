"""The synthetic example's tables, to change and read again."""

from functools import cache

import pandas as pd

from vaxdash import impact
from vaxdash.intake.impact.example import example_tables

OUTCOMES, DOSES, PEOPLE, PRODUCTS = "outcomes_weekly.csv", "vaccinations_weekly.csv", "population.csv", "products.csv"

_tables = cache(example_tables)


def tables():
    """Fresh copies, with dates as text."""
    return {
        name: table.astype({"week_start": str} if "week_start" in table else {}) for name, table in _tables().items()
    }


def as_files(frames):
    return {
        name: frame.to_csv(index=False).encode() if isinstance(frame, pd.DataFrame) else frame.encode()
        for name, frame in frames.items()
    }


def read(frames):
    return impact.read_data(as_files(frames))


def run(data, **settings):
    return impact.estimate(impact.ImpactScenario(**settings), read(data) if isinstance(data, dict) else data)


def averted(estimate, outcome="cases"):
    """At all ages: the estimate, low and high."""
    return estimate.totals[outcome].averted[0]


def at(frame, week, ages):
    return (frame["week_start"] == week) & (frame["age_group"] == ages)


def daily(frame):
    """Each week's counts spread over its seven days."""
    counts = frame.columns.drop(["week_start", "age_group"])
    days = [
        frame.assign(
            week_start=(pd.to_datetime(frame["week_start"]) + pd.Timedelta(days=day)).dt.strftime("%Y-%m-%d"),
            **{name: (frame[name] + day) // 7 for name in counts},
        )
        for day in range(7)
    ]
    return pd.concat(days, ignore_index=True).rename(columns={"week_start": "date"})
