"""The cost-effectiveness model's results as tables of text, for the page and the briefing."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np
import pandas as pd

from vaxdash.economics.analysis import Analysis
from vaxdash.economics.care import care_tree
from vaxdash.economics.defaults import BANDS, CONDITIONS
from vaxdash.economics.frontier import FrontierOption, best_option, option_frame
from vaxdash.economics.uncertainty import DrawnOutcomes
from vaxdash.phrases import count, dollars, number, percent
from vaxdash.views.base import TextTable
from vaxdash.views.economics import labels
from vaxdash.views.economics.charts import tier_frame, tier_name
from vaxdash.views.economics.labels import (
    beside_limit,
    break_even_text,
    chance_text,
    cost_per_qaly_text,
    icer_text,
)
from vaxdash.views.economics.sensitivity import OneWayVariation, variation_frame


def tier_table(analysis: Analysis) -> TextTable:
    rows = [
        (
            f"{tier_name(result)}\n{count(result.eligible)} people",
            labels.VERDICT_LABELS[result.verdict],
            count(result.averted("deaths")),
            count(result.qalys_gained),
            cost_per_qaly_text(result),
            break_even_text(result),
        )
        for result in analysis.groups
    ]
    header = ["Tier", "Verdict", "Deaths prevented", "QALYs gained", "Cost per QALY", "Break-even price"]
    caption = "Each tier against the same people unvaccinated."
    return TextTable("tiers", caption, header, rows, tier_frame(analysis), 2, len(rows) - 1)


def budget_table(analysis: Analysis) -> TextTable:
    rows = [
        (
            tier_name(result),
            count(result.people_vaccinated),
            count(result.doses),
            *map(dollars, (result.vaccination_cost, result.averted("treatment_cost"), result.net_cost)),
        )
        for result in analysis.groups
    ]
    header = ["Tier", "People vaccinated", "Doses", "Budget", "Treatment saved", "Net cost"]
    caption = "The budget covers buying and giving the doses. A negative net cost is a saving."
    return TextTable("budget-by-tier", caption, header, rows, tier_frame(analysis), marked=len(rows) - 1)


def strategy_table(analysis: Analysis, comparison: pd.DataFrame) -> TextTable:
    """The result of `compare_strategies`, with the scenario's own row marked."""
    records, scenario = comparison.to_dict("records"), analysis.scenario
    limit = scenario.willingness_to_pay

    def cost_text(icer: float | str) -> str:
        return icer_text(icer) if isinstance(icer, str) else beside_limit(icer, limit, icer <= limit)

    rows = [
        (
            labels.STRATEGY_LABELS.get(row["strategy"], "No vaccine"),
            labels.SUPPLY_LABELS.get(row["supply"], "No doses"),
            *(
                count(row[outcome])
                + (f"\n{percent(-row[f'{outcome}_change_pct'] / 100)} fewer" if row[f"{outcome}_averted"] else "")
                for outcome in labels.OUTCOME_LABELS
            ),
            dollars(1e6 * row["total_cost_musd"]),
            cost_text(row["icer"]) if row["doses"] else "",
        )
        for row in records
    ]
    chosen = scenario.strategy, "own" if scenario.weekly_doses else scenario.supply
    header = ["Strategy", "Supply", *labels.OUTCOME_LABELS.values(), "Vaccine and treatment", "Cost per QALY"]
    caption = "What still happens in the year, children included. Cases are detected infections."
    marked = [(row["strategy"], row["supply"]) for row in records].index(chosen)
    return TextTable("strategies", caption, header, rows, comparison, 2, marked)


def state_table(analysis: Analysis) -> TextTable:
    arms = {"no_vaccine": analysis.states(vaccinated=False), "vaccine": analysis.states()}
    descriptions = {
        "susceptible": "Never infected",
        "undetected": "Had an undetected infection",
        "detected": "Ill with a detected infection",
        "recovered": "Recovered from one",
        "dead": "Dead, of any cause",
    }
    rows = [
        (label, count(arms["vaccine"][state].iloc[0], 4), *(count(arm[state].iloc[-1], 4) for arm in arms.values()))
        for state, label in descriptions.items()
    ]
    header = ["State", "At the start", "A year on, no vaccine", "A year on, with it"]
    data = pd.concat(arms, names=["arm"]).reset_index(level=0)
    return TextTable("states", "People in each of the model's five states. The CSV has every week.", header, rows, data)


def option_table(ranked: Sequence[FrontierOption], willingness_to_pay: float) -> TextTable:
    letters = {option.name: letter for option, letter in zip(ranked, ascii_uppercase, strict=False)}
    best = best_option(ranked, willingness_to_pay)

    def extra_cost(option: FrontierOption) -> str:
        if option.incremental_icer is None:
            return ""
        return beside_limit(option.incremental_icer, willingness_to_pay, ranked.index(option) <= ranked.index(best))

    def standing(option: FrontierOption) -> str:
        if option.status == "efficient":
            return "Best at your limit" if option is best else "Efficient"
        mix = "a mix of " if len(option.beaten_by) > 1 else ""
        return f"Dominated by {mix}{' and '.join(letters[name] for name in option.beaten_by)}"

    rows = [
        (
            f"{letters[option.name]}. {option.name}"
            + (f"\nSame as: {'; '.join(option.same_as)}" * bool(option.same_as)),
            standing(option),
            count(option.qalys_gained),
            dollars(option.net_cost),
            extra_cost(option),
        )
        for option in ranked
    ]
    header = ["Who is offered the vaccine", "Standing", "QALYs gained", "Net cost", "Cost per extra QALY"]
    caption = "Cheapest first. The last column compares each efficient option with the efficient one above it."
    return TextTable("options", caption, header, rows, option_frame(ranked), 2, ranked.index(best))


def sensitivity_table(analysis: Analysis, varied: Sequence[OneWayVariation]) -> TextTable:
    runs = [("This scenario", analysis.run.results), *((variant.label, variant.results) for variant in varied)]
    shown = len(analysis.groups)
    rows = [(label, *(cost_per_qaly_text(result) for result in results[-shown:])) for label, results in runs]
    caption = "Cost per QALY in each tier. * marks an illustrative care tree."
    header = ["Change", *map(tier_name, analysis.groups)]
    return TextTable("sensitivity", caption, header, rows, variation_frame(analysis, varied), marked=0)


def uncertainty_table(draws: DrawnOutcomes) -> TextTable:
    groups = draws.analysis.groups
    summary = draws.summary().tail(len(groups))
    rows = [
        (
            tier_name(result),
            f"{dollars(1e6 * mean)}\n{dollars(1e6 * low)} to {dollars(1e6 * high)}",
            chance_text(worth_it),
            chance_text(saves_money),
        )
        for result, (_, mean, low, high, worth_it, saves_money) in zip(groups, summary.to_numpy(), strict=True)
    ]
    header = ["Tier", "Net benefit", "Chance it is worth it", "Chance it saves money"]
    caption = (
        "Means and 95% intervals. A cost per QALY gets no interval, because a ratio that can change sign has none."
    )
    return TextTable("uncertainty", caption, header, rows, summary, marked=len(rows) - 1)


def attack_rate_table(analysis: Analysis) -> TextTable:
    rates = analysis.attack_rates()
    rows = []
    for row in rates.to_dict("records"):
        shared = "" if row["age_group"] == row["age_band"] else f"\nages {row['age_group']} together"
        rows.append(
            (
                row["age_band"],
                count(row["people"]),
                number(1e5 * row["published_attack_rate"]),
                number(1e5 * row["weekly_attack_rate"]),
                f"{row['group_deaths']:,.0f}{shared}",
                "No target" if np.isnan(row["group_death_target"]) else f"{row['group_death_target']:,.0f}",
            )
        )
    header = ["Ages", "People", "Paper's rate", "Rate used", "Deaths with no vaccine", "Your target"]
    return TextTable("attack-rates", "Rates are cases a week per 100,000 susceptible people.", header, rows, rates)


def tree_table() -> TextTable:
    fatality = {name: care_tree(name).case_fatality.ravel() for name in labels.TREE_LABELS}
    strata = pd.MultiIndex.from_product([BANDS, CONDITIONS], names=["age_band", "condition"])
    data = pd.DataFrame(fatality, index=strata).reset_index()
    rows = [
        (f"{band}\n{condition} a condition", *(percent(share, 2) for share in shares))
        for band, condition, *shares in data.to_numpy()
    ]
    caption = "Deaths per detected case in the published care tree and in the four illustrative ones."
    return TextTable("trees", caption, ["Ages", *labels.TREE_LABELS.values()], rows, data)
