"""A scenario's deliveries and products, read against a place: who may have each, and how well it protects."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from vaxdash.age_spans import AgeSpan
from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats, Integers
from vaxdash.prioritization.plans.campaign import Campaign, Lot, ProductInUse
from vaxdash.prioritization.protection import Protection
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.supply import VaccineProduct


def _delivered(scenario: Scenario) -> dict[str, VaccineProduct]:
    """The products that some delivery holds. The scenario's own vaccine has no name."""
    names = dict.fromkeys(lot.product or "" for lot in scenario.deliveries or ())
    return {name: scenario.products.get(name, VaccineProduct()) for name in names or [""]}


def product_ages(scenario: Scenario, product: VaccineProduct) -> AgeSpan:
    youngest = scenario.minimum_age or 0 if product.minimum_age is None else product.minimum_age
    too_old = scenario.maximum_age if product.maximum_age is None else product.maximum_age
    return AgeSpan(youngest, math.inf if too_old is None else too_old)


def eligible_ages(scenario: Scenario) -> AgeSpan:
    """From the youngest to the oldest who may have any of the products."""
    spans = [product_ages(scenario, product) for product in _delivered(scenario).values()]
    return AgeSpan(min(span.start for span in spans), max(span.end for span in spans))


def read_campaign(
    scenario: Scenario,
    bands: Sequence[AgeBand],
    deaths: Callable[[], Floats],
    protection: Callable[[Scenario], Protection],
) -> Campaign:
    """For a scenario whose defaults are filled in. `deaths`, by band, weighs efficacies that vary with age.

    A product goes to a band only if every eligible age of the band is within its limits.
    """
    everyone, products = eligible_ages(scenario), []
    eligible_by_band = [AgeSpan.of_band(band) & everyone for band in bands]
    for name, product in _delivered(scenario).items():
        ages = product_ages(scenario, product)
        may_have = [ages.start <= span.start and span.end <= ages.end for span in eligible_by_band]
        own = scenario if product.efficacy is None else scenario.model_copy(update={"efficacy": product.efficacy})
        doses = product.doses_per_person or scenario.doses_per_person or 1
        products.append(ProductInUse(name, protection(own), doses, np.array(may_have), product.price))
    if len(products) > 1:
        weights = deaths() + 1e-12
        products.sort(
            key=lambda product: -round(float(np.average(product.protection.initial["death"], weights=weights)), 9)
        )
    position = {product.name: number for number, product in enumerate(products)}
    lots = tuple(
        Lot(lot.day, lot.doses, position[lot.product or ""], lot.last_day) for lot in scenario.deliveries or ()
    )
    return Campaign(
        tuple(products), lots, scenario.wastage, scenario.interval_days, scenario.per_week, scenario.horizon_days or 1
    )


def age_lines(campaign: Campaign, is_eligible: Booleans) -> tuple[Integers, Booleans] | None:
    """Each band's line, and (product, line): who may have what. None if every eligible band may have every product."""
    may_have = np.array([product.bands | ~is_eligible for product in campaign.products])
    if may_have.all():
        return None
    by_line, line_of_band = np.unique(may_have, axis=1, return_inverse=True)
    return line_of_band.ravel(), by_line
