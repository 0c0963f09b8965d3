"""What the model's choices and verdicts are called, on the page and in the briefing."""

from vaxdash.economics.defaults import Tree
from vaxdash.economics.outcomes import TierResult
from vaxdash.phrases import dollars, percent

STRATEGY_LABELS = {
    "age": "By age",
    "risk": "By medical risk",
    "occupation": "Critical workers first",
    "no_priority": "No priority",
}
SUPPLY_LABELS = {
    "immediate": "Immediate",
    "high": "High (inferred)",
    "medium": "Medium (inferred)",
    "low": "Low (inferred)",
    "own": "Your own",
}
PAYER_LABELS = {"medicare": "Medicare", "medicaid": "Medicaid", "commercial": "Commercial"}
INCIDENCE_LABELS = {"base": "Base case", "worst": "Worst case", "best": "Best case", "younger": "More young cases"}
TREE_LABELS: dict[Tree, str] = {
    "base": "As published",
    "low_mort_low_vent": "Low fatality, low ventilation",
    "low_mort_high_vent": "Low fatality, high ventilation",
    "high_mort_low_vent": "High fatality, low ventilation",
    "high_mort_high_vent": "High fatality, high ventilation",
}
COST_LABELS = {
    "physician": "Physician visit",
    "emergency": "Emergency visit",
    "ward": "Ward stay",
    "icu": "Intensive care stay",
    "ventilator": "Stay on a ventilator",
}
OUTCOME_LABELS = {"deaths": "Deaths", "hospitalizations": "Admissions", "detected_infections": "Cases"}
VERDICT_LABELS = {
    "saves_money": "Saves money",
    "worth_it": "Worth it",
    "too_costly": "Not worth it at this price",
    "never_worth_it": "Not worth it at any price",
    "no_benefit": "No health gain",
    "no_doses": "No doses given",
}


def price_text(price: float) -> str:
    """A price to the cent, with no cents where it is whole."""
    return f"${price:,.2f}".removesuffix(".00")


def icer_text(icer: float | str) -> str:
    """A cost per QALY, or the words that stand in for one."""
    if isinstance(icer, str):
        return "Saves money" if icer == "dominates" else "No health gain"
    return dollars(icer)


def threshold_text(threshold_price: float | str) -> str:
    """A break-even price, or the words that stand in for one."""
    if isinstance(threshold_price, str):
        return "No price" if threshold_price == "not possible" else "No doses"
    return price_text(threshold_price if threshold_price < 100 else int(threshold_price))


def beside_limit(amount: float, limit: float, within: bool) -> str:
    """An amount that is rounded only as far as leaves it on its own side of the limit, as `price_text` shows that."""
    limit = round(limit, 2)
    if abs(amount - limit) > max(0.01 * limit, 0.01):
        return dollars(amount)
    return price_text(min(amount, limit) if within else max(amount, limit + 0.01))


def cost_per_qaly_text(result: TierResult) -> str:
    """Like `icer_text`, and never at odds with the verdict."""
    if isinstance(result.icer, str):
        return icer_text(result.icer)
    return beside_limit(result.icer, result.willingness_to_pay, result.worth_it)


def break_even_text(result: TierResult) -> str:
    """Like `threshold_text`, and at or above the price exactly when a dose is worth that."""
    threshold, price = result.threshold_price, round(result.price, 2)
    if isinstance(threshold, str) or abs(threshold - price) >= 1:
        return threshold_text(threshold)
    return price_text(max(threshold, price) if result.worth_it else max(min(threshold, price - 0.01), 0))


def chance_text(share: float) -> str:
    """A share of draws, which is rounded neither to none nor to all of them."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else percent(share)


def in_sentence(label: str) -> str:
    return label[0].lower() + label[1:]
