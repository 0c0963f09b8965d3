"""An analysis in sentences, the same on the page, in the terminal and in the briefing."""

from collections.abc import Sequence

from vaxdash.economics.analysis import Analysis
from vaxdash.economics.defaults import default
from vaxdash.economics.frontier import NO_VACCINE, FrontierOption, best_option
from vaxdash.phrases import count, dollars, listing, number
from vaxdash.views.economics import labels
from vaxdash.views.economics.labels import (
    break_even_text,
    cost_per_qaly_text,
    in_sentence,
    price_text,
)

QALY = "A QALY is a year of life in full health."

QUESTION = "What does vaccination cost, and up to what price is it worth it?"
ASSUMPTIONS = (
    "The model follows a population through one year, week by week. Unless you give your own, it is that of the "
    "United States, with an epidemic forecast in 2020 and prices in 2020 dollars.",
    "Adults get up to two doses, four weeks apart. Children are counted in deaths and cases, but are not vaccinated.",
    "Each tier is compared with the same people unvaccinated. A good result for all adults can hide a tier that is "
    "poor value.",
    "Only health-care costs count. QALYs lost to a death run over the rest of that life, and are discounted.",
)
LIMITS = (
    "Only direct protection counts. Reduced transmission, long COVID and lost earnings are left out, which makes "
    "vaccination look worse than it may be, above all for younger adults.",
    "Waning, side effects, wasted doses and the health costs of longer lives are left out too, which makes it look "
    "better. There is no reinfection, and no new variant.",
    "It is not a forecast, and it does not weigh fairness or the need to keep essential services running.",
)


def verdict(analysis: Analysis) -> str:
    """Whether vaccinating adults is worth it at the willingness to pay, and for which tiers the answer differs."""
    if analysis.at_foreign_prices:
        return (
            f"There is no verdict for {analysis.people_from} at US prices. Give its price of a dose, cost of giving "
            "one, limit for a QALY and every cost of care, or see step 5 of Prioritize, which starts from local costs."
        )
    overall, scenario = analysis.overall, analysis.scenario
    opening = f"At {price_text(scenario.price)} a dose, vaccinating adults"
    if overall.verdict == "no_doses":
        cause = "there is no supply" if analysis.run.rollout.demand.any() else "no adult takes up the vaccine"
        return f"No doses are given, because {cause}, so nothing is spent and nothing is gained."
    if overall.verdict == "no_benefit":
        cause = "the vaccine has no efficacy" if scenario.efficacy == 0 else "it prevents no cases"
        return f"Vaccinating is not worth it at any price: it costs {dollars(overall.net_cost)}, and {cause}."
    limit = price_text(scenario.willingness_to_pay)
    rate = f"each QALY gained costs {cost_per_qaly_text(overall)}, against a limit of {limit}"
    finding = {
        "saves_money": f"{opening} saves money as well as lives: {dollars(-overall.net_cost)} in a year",
        "worth_it": f"{opening} is worth it: {rate}",
        "too_costly": f"{opening} is not worth it: {rate}",
        "never_worth_it": f"Vaccinating all adults is not worth it at any price: at {price_text(scenario.price)} a "
        f"dose, {rate}",
    }[overall.verdict]
    others = [in_sentence(tier.label) for tier in analysis.tiers if tier.doses and tier.worth_it != overall.worth_it]
    but = f" But it is {'not ' if overall.worth_it else ''}worth it for {_tier_listing(others)}." if others else ""
    wanted = zip(analysis.tiers, analysis.run.rollout.demand, strict=True)
    unreached = [in_sentence(tier.label) for tier, demand in wanted if demand and not tier.doses]
    return f"{finding}.{but}" + (f" No doses are left for {_tier_listing(unreached)}." if unreached else "")


def _tier_listing(tiers: Sequence[str]) -> str:
    """Join tiers so that those whose names hold an `and` stay apart."""
    return ", or for ".join(tiers) if any(" and " in tier for tier in tiers) else listing(tiers)


def headlines(analysis: Analysis) -> list[tuple[str, str, str, str]]:
    """For each figure: an id, a label, its value and a line of detail."""
    if analysis.at_foreign_prices:
        return []
    overall = analysis.overall
    net = "A net cost" if overall.net_cost >= 0 else "A net saving"
    spending = f"For {count(overall.doses)} doses. {net} of {dollars(abs(overall.net_cost))} after treatment saved."
    break_even = {
        "not possible": "Even a free vaccine would cost too much to give.",
        "no doses": "There is nothing to price.",
    }.get(str(overall.threshold_price), "The most that a dose can cost and be worth it, over all adults.")
    return [
        ("cost-per-qaly", "Cost per QALY", cost_per_qaly_text(overall), QALY),
        ("break-even-price", "Break-even price", break_even_text(overall), break_even),
        ("budget", "Budget", dollars(overall.vaccination_cost), spending),
    ]


def prevented(analysis: Analysis) -> str:
    """What vaccination prevents, and where."""
    overall = analysis.overall
    place = analysis.place_name or ("your population" if analysis.scenario.has_own_population else "the United States")
    return (
        f"Over a year in {place}, vaccination prevents {count(overall.averted('deaths'))} of "
        f"{count(overall.unvaccinated.deaths)} deaths, {count(overall.averted('hospitalizations'))} admissions "
        f"and {count(overall.averted('detected_infections'))} cases, by direct protection alone."
    )


def describe(analysis: Analysis) -> str:
    """The scenario in a line, for the foot of a chart."""
    scenario, inputs = analysis.scenario, analysis.run.inputs
    incidence = in_sentence(labels.INCIDENCE_LABELS[scenario.incidence])
    people = f"{count(inputs.population.sum())} people" if scenario.has_own_population else "United States"
    facts = [
        f"{analysis.place_name}, {people}" if analysis.place_name else people,
        f"strategy: {in_sentence(labels.STRATEGY_LABELS[scenario.strategy])}",
        f"supply: {in_sentence(labels.SUPPLY_LABELS['own' if scenario.weekly_doses else scenario.supply])}",
        f"{price_text(scenario.price)} a dose and {price_text(scenario.administration_cost)} to give it",
        f"{number(100 * scenario.efficacy)}% efficacy",
        "your death targets" if scenario.death_targets else f"incidence: {incidence}",
        f"{'your own' if scenario.costs else labels.PAYER_LABELS[scenario.payer]} costs",
        f"{price_text(scenario.willingness_to_pay)} a QALY",
        f"{number(100 * scenario.discount_rate)}% discount rate",
    ]
    if scenario.coverage_by_age or scenario.coverage is not None:
        facts.append("your own coverage" if scenario.coverage_by_age else f"{scenario.coverage:.0%} coverage")
    if scenario.undetected_ratio != default("undetected_ratio"):
        facts.append(f"{number(scenario.undetected_ratio)} undetected infections per case")
    if scenario.tree != "base":
        facts.append(f"illustrative care tree: {in_sentence(labels.TREE_LABELS[scenario.tree])}")
    return f"{'; '.join(facts)}. Direct protection only."


def best_choice(ranked: Sequence[FrontierOption], willingness_to_pay: float) -> str:
    """Which option to take, as a title for the cost-effectiveness plane."""
    if len(ranked) == 1:
        return "Every option comes to the same: no cost and no gain"
    best = best_option(ranked, willingness_to_pay)
    choice = "not to vaccinate" if best.name == NO_VACCINE else f"to vaccinate {in_sentence(best.name)}"
    if all(option is best or option.status == "dominated" for option in ranked):
        return f"At any willingness to pay it is best {choice}: no other option costs less or gains more"
    return f"At {price_text(willingness_to_pay)} a QALY it is best {choice}"
