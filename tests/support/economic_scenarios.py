"""Any valid scenario of the cost-effectiveness model, extremes included."""

from hypothesis import strategies as st

from vaxdash.economics import EconomicScenario, analyse
from vaxdash.economics import defaults as names
from vaxdash.economics import scenario as limits


def analysed(**fields):
    return analyse(EconomicScenario(**fields))


def _up_to(usual, most):
    return st.floats(0, usual) | st.floats(0, most)


def _some(keys, values):
    return st.dictionaries(st.sampled_from(keys), values)


_SHARES = st.floats(0, 1)
_FIELDS = {
    "strategy": st.sampled_from(names.STRATEGIES),
    "supply": st.sampled_from(names.SUPPLIES),
    "payer": st.sampled_from(names.PAYERS),
    "incidence": st.sampled_from(names.INCIDENCES),
    "tree": st.sampled_from(names.ALTERNATIVE_TREES),
    "price": _up_to(400, limits.MAX_PRICE),
    "administration_cost": _up_to(50, limits.MAX_PRICE),
    "efficacy": _SHARES,
    "willingness_to_pay": _up_to(200_000, limits.MAX_DOLLARS),
    "discount_rate": st.floats(0, limits.MAX_DISCOUNT_RATE),
    "undetected_ratio": st.floats(0, limits.MAX_UNDETECTED_RATIO),
    "coverage": _SHARES,
    "coverage_by_age": _some(names.ADULT_BANDS, _SHARES),
    "weekly_doses": st.lists(st.integers(0, 30).map(lambda millions: 1e6 * millions) | st.floats(0, 1e10), max_size=52),
    "people": st.integers(1, limits.MAX_PEOPLE),
    "population": _some(names.BANDS[1:], st.integers(0, limits.MAX_PEOPLE)),
    "costs": _some(names.COST_ITEMS, st.floats(0, limits.MAX_DOLLARS)),
}

runnable_scenarios = st.fixed_dictionaries({}, optional=_FIELDS).map(EconomicScenario.model_validate)
any_scenarios = st.fixed_dictionaries(
    {"draws": st.just(100)}, optional=_FIELDS | {"death_targets": _some(names.TARGET_GROUPS, _up_to(20_000, 1e10))}
).map(EconomicScenario.model_validate)
