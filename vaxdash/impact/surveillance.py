"""A place's weekly counts, as the models take them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.impact.defaults import ImpactOutcome
from vaxdash.impact.products import Product, known_products


@dataclass(frozen=True, eq=False, repr=False)
class Surveillance:
    """Made by `read_data` or `example`. Arrays run by age group, then by week. A group is named by its position."""

    name: str
    first_week: date
    bands: tuple[AgeBand, ...]
    counts: Mapping[ImpactOutcome, Floats]
    first_doses: Mapping[str, Floats] = field(default_factory=dict)
    """By product. NaN in the weeks after a group's records stop."""
    population: Floats | None = None
    """NaN for a group that has none."""
    eligible_from: Mapping[int, date] = field(default_factory=dict)
    products: Mapping[str, Product] = field(default_factory=known_products)
    pfizer_shares: Mapping[int, Mapping[date, float]] = field(default_factory=dict)
    """By group: Pfizer's share of the mRNA doses given from each date on."""
    subclinical_weights: Mapping[int, Floats] = field(default_factory=dict)
    """By group: the share of its cases in each age band of the subclinical fractions."""
    parameter_draws: Mapping[str, Floats] = field(default_factory=dict)
    truly_averted: Mapping[ImpactOutcome, Floats] = field(default_factory=dict)
    """Known only for synthetic data."""
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Surveillance of {self.name}: {len(self.bands)} age groups, {self.weeks} weeks from {self.first_week}>"

    @property
    def weeks(self) -> int:
        return int(self.counts["cases"].shape[1])

    @property
    def vaccinated(self) -> Floats:
        """First doses of all products."""
        return sum(self.first_doses.values(), 0 * self.counts["cases"])

    def day(self, week: int) -> date:
        return self.first_week + timedelta(weeks=int(week))

    def week_of(self, day: date) -> int:
        return (day - self.first_week).days // 7

    def place(self, group: int, week: int) -> str:
        """For a message."""
        return f"ages {self.bands[group].label} in the week of {self.day(week)}"

    def label(self, groups: Sequence[int]) -> str:
        """Several groups as one, such as 12+."""
        bands = [self.bands[group] for group in groups]
        if any(younger.years.stop != older.low for younger, older in pairwise(bands)):
            return " and ".join(band.label for band in bands)
        return AgeBand(bands[0].low, bands[-1].high).label
