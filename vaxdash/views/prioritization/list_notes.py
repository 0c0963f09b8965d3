"""What is said beside the recommended list: what its first groups cost, and the lists that it was preferred to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxdash.phrases import listing
from vaxdash.prioritization.advice.futures import Futures
from vaxdash.prioritization.advice.rule import AS_SET, NOTABLE_LEAD, POINT, Lines, best_of_each_length
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.catalogue import STRATEGIES, Strategy
from vaxdash.prioritization.plans.tiers import EVERYONE_FROM_THE_OLDEST, tiers_as_json
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization.labels import capital, strategy_drawback, strategy_label
from vaxdash.views.prioritization.orders import first_tier_words, tier_words
from vaxdash.views.prioritization.wording import share_words

RULE = (
    "A list's score is the share that it averts, at this supply and at a quarter, a half, three quarters and twice it. "
    "Of the lists within one percentage point of the best, we give the shortest. No list uses race or sex."
)
GUARD = "A list is dropped if, at one of those supplies, it averts over a point fewer deaths than oldest first."
FUTURES = "With transmission, scores are summed over four values of R, each in full and by direct protection alone."


@dataclass(frozen=True)
class ListNote:
    text: str
    action: str
    """A button's label."""
    changes: Mapping[str, object]
    """The settings that the button gives."""


def lines_words(settings: ResolvedScenario, lines: Lines) -> str:
    """What follows the first groups."""
    return ", then ".join(tier_words(settings, line, brief=True) for line in lines) or "oldest first"


def as_own_list(settings: ResolvedScenario, lines: Lines) -> dict[str, object]:
    """The settings under which the strategy `tiers` is this list, after the same first groups."""
    first = settings.for_strategy("recommended").first_groups
    named = {} if first == settings.for_strategy("tiers").first_groups else {"first_groups": first}
    return {"strategy": "tiers", "tiers": tiers_as_json((*lines, EVERYONE_FROM_THE_OLDEST)), **named}


def list_notes(result: Result) -> list[ListNote]:
    if result.scenario.strategy != "recommended" or not result.settings.people_vaccinated:
        return []
    planner = Planner(result.table, result.settings.asked, keep=True)
    return [note for note in (_bet(planner), _first_groups(planner), _choice_of_values(planner)) if note]


def _first_groups(planner: Planner) -> ListNote | None:
    settings = planner.settings
    if not settings.first_tier_size:
        return None
    lifted = Planner(settings.table, settings.asked.replace(first_groups=()), keep=True)
    ours, without = planner.advice.chosen.objective[AS_SET], lifted.advice.chosen.objective[AS_SET]
    if not planner.transmission_model:
        ours, without = (plans.shares({0: plans.plan("recommended")})[1][0] for plans in (planner, lifted))
    takes_all, costs = settings.quota <= settings.first_tier_size, without - ours > POINT
    if not takes_all and not costs:
        return None
    text = f"{capital(first_tier_words(settings))} go first by policy{', and take the whole supply' * takes_all}."
    words = OUTCOMES[settings.scenario.objective].words
    if costs and planner.transmission_model:
        text += f" That gives up about {share_words(without - ours)} of {words}."
    elif costs:
        text += f" Without that, {share_words(without)} of {words} are averted, not {share_words(ours)}."
    return ListNote(text, "Lift it", {"first_groups": ()})


def _choice_of_values(planner: Planner) -> ListNote | None:
    chosen, dropped = planner.advice.chosen, planner.advice.dropped
    if dropped is None:
        return None
    words = OUTCOMES[planner.settings.scenario.objective].words
    text = (
        f"A choice of values: starting with {lines_words(planner.settings, dropped.lines)} would avert more {words}, "
        "but at some supplies more people would die than under oldest first."
    )
    if not planner.transmission_model and dropped.objective[AS_SET] > chosen.objective[AS_SET]:
        figures = [
            f"{share_words(listed.objective[AS_SET])} of {words} and {share_words(listed.deaths[AS_SET])} of deaths"
            for listed in (dropped, chosen)
        ]
        text += f" At this supply it averts {figures[0]}, and ours {figures[1]}."
    return ListNote(text, "Use that list", as_own_list(planner.settings, dropped.lines))


def _bet(planner: Planner) -> ListNote | None:
    if planner.transmission_model is None:
        return None
    advice, bolder = planner.advice, planner.bolder_advice.chosen.lines
    futures = Futures(planner.transmission_model, cautious=True)
    shares = futures.shares_by_future([planner.listed(advice.first, lines) for lines in (bolder, advice.chosen.lines)])
    leads, as_set = shares[..., 0] - shares[..., 1], (0, futures.multiples.index(1))
    if leads[as_set] <= NOTABLE_LEAD:
        return None
    direct_only, multiple = (int(position) for position in np.unravel_index(leads.argmin(), leads.shape))
    conditions = ["only the vaccinated are protected"] * direct_only
    if futures.multiples[multiple] != 1:
        conditions.insert(
            0, f"R is {futures.multiples[multiple] * planner.transmission_model.outbreak.reproduction_number:.2f}"
        )
    (hoped, ours), (feared, ours_then) = (
        map(share_words, shares[future]) for future in (as_set, (direct_only, multiple))
    )
    text = (
        f"A bolder list starts with {lines_words(planner.settings, bolder)}. If all is as set, it averts {hoped} of "
        f"{OUTCOMES[planner.settings.scenario.objective].words} against our {ours}"
    )
    text += f"; if {listing(conditions)}, {feared} against our {ours_then}." if conditions else "."
    return ListNote(text, "Take the bet", as_own_list(planner.settings, bolder))


def why_not(result: Result, outcome: Outcome) -> list[str]:
    """For each strategy whose bar is longer than the recommended list's, why it is not the advice."""
    if "recommended" not in result.plans:
        return []
    ours, jurisdiction = result.share(outcome, "recommended"), result.table.jurisdiction
    longer = [name for name in result.plans if result.share(outcome, name) > ours + 1e-6]
    by_reason: dict[str, list[str]] = {}
    for name in sorted(longer, key=lambda name: -result.share(outcome, name)):
        label = f"“{strategy_label(name, jurisdiction)}” ({share_words(result.share(outcome, name))})"
        by_reason.setdefault(_reason(result, name, outcome), []).append(label)
    return [f"{listing(labels)}: {reason}." for reason, labels in by_reason.items()]


def _reason(result: Result, strategy: Strategy, outcome: Outcome) -> str:
    objective = result.scenario.objective
    if STRATEGIES[strategy].drawback:
        return strategy_drawback(strategy, result.table.jurisdiction)
    lead = result.share(objective, strategy) - result.share(objective, "recommended")
    if outcome != objective and lead <= 0:
        return f"the aim is set to {OUTCOMES[objective].words}, of which ours averts more"
    if lead < POINT:
        return f"it leads by under one percentage point of {OUTCOMES[objective].words}, which we take for a tie"
    if result.scenario.transmission:
        return (
            "this is its result if R is as set and all indirect protection comes true, and our list must do well in "
            "other futures too"
        )
    if result.share("deaths", strategy) < result.share("deaths", "recommended") - POINT:
        return (
            f"it averts fewer deaths: {share_words(result.share('deaths', strategy))} against our "
            f"{share_words(result.share('deaths', 'recommended'))}"
        )
    if strategy in ("age", "tiers"):
        return (
            "it is fitted to this one supply or to narrow bands of age, where ours keeps to round ages and must also "
            "serve a quarter to twice the supply"
        )
    return (
        "it leads at this supply, but our list must also do well, and guard lives, from a quarter to twice the supply"
    )


def lists_weighed(planner: Planner) -> TextTable:
    """The recommended list among the best of each length."""
    advice, settings = planner.advice, planner.settings
    words = OUTCOMES[settings.scenario.objective].words
    best = best_of_each_length(advice.weighed, 1)
    safest = max(listed.score for listed in best if listed.keeps_lives)
    others = [listed for listed in best if listed.keeps_lives or listed.score > safest]
    shown = sorted(
        {listed.lines: listed for listed in (*others, advice.chosen)}.values(),
        key=lambda listed: (len(listed.lines), -listed.score),
    )
    rows = [
        (
            capital(lines_words(settings, listed.lines)),
            len(listed.lines),
            100 * listed.objective[AS_SET],
            100 * listed.score,
            listed.keeps_lives,
        )
        for listed in shown
    ]
    guarded = any(not listed.keeps_lives for listed in advice.weighed)
    return TextTable(
        "plans-weighed",
        " ".join([RULE, *[GUARD] * guarded, *[FUTURES] * settings.scenario.transmission]),
        ["After the first groups", "Lines", f"{capital(words)} averted\nat this supply", "Score"],
        [
            [name + "\nDropped: more deaths" * (not safe), str(length), f"{share:z.1f}%", f"{score:z.1f}"]
            for name, length, share, score, safe in rows
        ],
        pd.DataFrame(rows, columns=["plan", "conditions", "percent_averted", "score", "keeps_lives"]),
        marked=shown.index(advice.chosen),
    )
