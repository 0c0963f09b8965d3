"""What factors and the first groups are worth, and how two plans differ."""

import pandas as pd

from vaxdash.arrays import ratio
from vaxdash.phrases import count, listing
from vaxdash.prioritization.outcomes import OBJECTIVES, OUTCOMES, Outcome
from vaxdash.prioritization.questions.trade_offs import factor_values, first_tier_cost
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import ResolvedScenario, read_settings
from vaxdash.views.base import Chart, TextTable, axis, ranked_bars
from vaxdash.views.colours import GREY, PALE, STRATEGY_STYLES
from vaxdash.views.prioritization.cautions import ASSUMES_SIZE, interval_limits
from vaxdash.views.prioritization.labels import factor_label, range_word
from vaxdash.views.prioritization.orders import first_tier_words
from vaxdash.views.prioritization.strategies import chance, signed

_PLAN_COLOURS = {"chosen": STRATEGY_STYLES["custom"][0], "all": STRATEGY_STYLES["optimal"][0], "none": GREY}


def factor_chart(result: Result) -> tuple[Chart, str]:
    """The chart, and a sentence on the best plan that does not use race."""
    jurisdiction, objective = result.table.jurisdiction, result.scenario.objective
    plans = factor_values(result.table, result.settings.asked).sort_values("averted", ascending=False, kind="stable")
    chosen = plans[plans["plan"] == "chosen"].iloc[0]
    yours = listing([factor_label(factor, jurisdiction) for factor in chosen["factors"].split(",") if factor])
    names = {"chosen": "Your factors", "none": "Lottery", "all": "All risk factors", "all_but_race": "All but race"}
    labels = [
        names.get(plan) or f"Yours {'plus' if plan == 'add' else 'without'} {factor_label(factor, jurisdiction)}"
        for plan, factor in zip(plans["plan"], plans["factor"], strict=True)
    ]
    hover = [
        f"{label}: {share:.1f}% ({signed(change)} against yours)"
        for label, share, change in zip(labels, plans["percent_averted"], plans["change"], strict=True)
    ]
    title = f"Your factors avert {chosen['percent_averted']:.0f}% of {OUTCOMES[objective].words}"
    if len(useful := plans[(plans["plan"] == "add") & (plans["change"] > 1e-4 * chosen["averted"])]):
        best = useful.iloc[0]
        title += (
            f"; adding {factor_label(best['factor'], jurisdiction)} helps most, reaching {best['percent_averted']:.0f}%"
        )
    colours = [_PLAN_COLOURS.get(plan, PALE) for plan in plans["plan"]]
    across = axis(OUTCOMES[objective].averted_words, ticksuffix="%", rangemode="tozero")
    drawn = ranked_bars(
        labels,
        plans["percent_averted"],
        colours,
        across,
        hover,
        texts=[f"{share:.1f}%" for share in plans["percent_averted"]],
    )
    caption = f"The expected result of the best plan that uses only the given factors. Yours: {yours or 'none'}."

    by_plan, without_race = plans.drop_duplicates("plan").set_index("plan").to_dict("index"), ""
    if "all_but_race" in by_plan:
        blind, everything = by_plan["all_but_race"], by_plan["all"]
        without_race = (
            f"The best plan that does not use race or ethnicity averts {blind['percent_averted']:.1f}% of "
            f"{OUTCOMES[objective].words}, against {everything['percent_averted']:.1f}% with them: "
            f"{count(max(everything['averted'] - blind['averted'], 0), 2)} fewer."
        )
    return Chart("factor-values", title, caption, drawn, plans), without_race


def first_tier_table(result: Result) -> tuple[str, TextTable] | None:
    """The finding in a sentence, and the table. None where the jurisdiction has no group to put first."""
    scenario = result.settings.asked
    groups = first_tier_words(read_settings(result.table, scenario.replace(first_groups=scenario.first_groups or None)))
    if not groups:
        return None
    costs = first_tier_cost(result.table, scenario)
    by_outcome = costs.set_index("outcome").to_dict("index")
    cost = by_outcome[scenario.objective]["cost"]
    points = 100 * float(ratio(cost, by_outcome[scenario.objective]["burden"]))
    words = OUTCOMES[scenario.objective].words
    effect = f"{'lowers' if cost > 0 else 'raises'} the share of {words} averted by {abs(points):.1f} points"
    rows = [
        [
            OUTCOMES[outcome].averted_words,
            count(row["averted_with_first_tier"]),
            count(row["averted_without"]),
            signed(-row["cost"]),
        ]
        for outcome, row in ((objective, by_outcome[objective]) for objective in OBJECTIVES)
    ]
    return (
        "The first tier makes almost no difference here"
        if abs(points) < 0.05
        else f"Putting the first tier first {effect}",
        TextTable(
            "first-tier-cost",
            f"The first tier is {groups}. The model counts their own health, not the value of keeping care staffed. "
            f"{ASSUMES_SIZE}",
            ["Outcome", "With the first tier", "With nobody first", "Difference"],
            rows,
            costs,
        ),
    )


def difference_table(settings: ResolvedScenario, gaps: pd.DataFrame, outcome: Outcome) -> tuple[str, TextTable]:
    """The finding in a sentence, and the table, from `prioritization.difference.difference`."""
    by_outcome = gaps.set_index("outcome").to_dict("index")
    shown: tuple[Outcome, ...] = OBJECTIVES if outcome in OBJECTIVES else (*OBJECTIVES, outcome)
    rows = [
        [
            OUTCOMES[each].averted_words,
            count(row["averted"]),
            count(row["baseline_averted"]),
            f"{signed(row['difference'])}\n{signed(row['difference_low'])} to {signed(row['difference_high'])}",
            *(chance(row[side]) for side in ("chance_better", "chance_worse")),
        ]
        for each, row in ((each, by_outcome[each]) for each in shown)
    ]
    main = by_outcome[outcome]
    finding = (
        f"This plan averts {abs(main['percent_difference']):.1f} points {'more' if main['difference'] > 0 else 'less'} "
        f"of the {OUTCOMES[outcome].words} than the pinned one. The chance that it is better is "
        f"{chance(main['chance_better'])}"
    )
    if not gaps["difference"].any():
        finding = "This plan and the pinned one give the same results. Change a control to compare them"
    return finding, TextTable(
        "difference",
        f"Both plans face the same draws. {interval_limits(settings)} {ASSUMES_SIZE}",
        ["Outcome", "This plan", "Pinned plan", f"Difference\n{range_word(settings)}", "Chance better", "Chance worse"],
        rows,
        gaps,
        marked=shown.index(outcome),
    )
