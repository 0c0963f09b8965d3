"""The announceable rule, and the editor for written tiers."""

from typing import Any

from dash import html

from vaxdash.errors import InputError
from vaxdash.links import to_text
from vaxdash.phrases import count, listing, percent
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.strategies import first_that_fits, nameable_conditions
from vaxdash.prioritization.plans.tiers import ACIP_TIERS, Tier, TierFile, tiers_as_json
from vaxdash.prioritization.result import Result, estimate
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.labels import capital, factor_label, level_label, region_word
from vaxdash.views.prioritization.list_notes import as_own_list
from vaxdash.views.prioritization.orders import first_tier_words
from vaxdash.views.prioritization.plan_list import PlanList
from vaxdash.views.prioritization.rule import Rule, announceable_rule
from vaxdash.views.prioritization.strategies import comparison_chart
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, toolbar
from vaxdash.web.prioritize.setting_controls import control_for
from vaxdash.web.widgets import Widget


class TierEditor(Widget):
    """Edits the link's `tiers`. With `start` it shows our list, and the first change sets those values too."""


def _open_as_tiers(label: str, tiers: tuple[Tier, ...], look: str = "button", **more: object) -> Any:
    return controls.change(
        label, {"tiers": tiers_as_json(tiers), "strategy": "tiers", "view": "tiers", **more}, look=look
    )


def rule(shown: Shown) -> list[Any]:
    settings = shown.result.settings
    found = announceable_rule(settings.table, shown.asked)
    after = f"After the first tier ({first_tier_words(settings)}):" if settings.first.any() else "Offer a dose to:"
    title = "This supply is too small for a rule by age"
    if _offers_any(found):
        title = f"A simple rule keeps {percent(found.share_of_optimal)} of the best possible gain"
    return [
        parts.card(
            title,
            html.P(after),
            html.P(found.words, id="rule-words", className="rule"),
            html.P(_rule_reach(found, settings)),
            parts.notices(found.caveats),
            control_for("rule_floor", True),
            toolbar(_open_as_tiers("Open it as tiers", found.tiers, "button primary") if found.tiers else None),
        )
    ]


def _offers_any(found: Rule) -> bool:
    return any(each.age is not None for each in found.classes)


def _rule_reach(found: Rule, settings: ResolvedScenario) -> str:
    spare = count(round(found.spare))
    if not _offers_any(found):
        if found.spare < 1:
            return "No doses are left to offer."
        return f"Doses for {spare} people can be shared by lottery within the oldest age band."
    sentences = [
        f"It covers {count(found.people)} people and{', with the first tier,' if settings.first.any() else ''} averts "
        f"{count(found.averted)} {OUTCOMES[settings.scenario.objective].words}."
    ]
    if found.spare >= 2:
        sentences.append(f"Doses for {spare} more people go to the next age band down, and their gain is not counted.")
    if len(settings.table.levels("region")) > 1:
        regions = region_word(settings.table.jurisdiction, True)
        sentences.append(f"It is the best rule that fits the supply with at most three classes of {regions}.")
    return " ".join(sentences)


def _fits_acip(table: RiskTable) -> bool:
    try:
        first_that_fits(table, ACIP_TIERS)
    except InputError:
        return False
    return True


def tiers(shown: Shown) -> list[Any]:
    result, table, written = shown.result, shown.result.table, shown.asked.tiers
    levels = {factor: table.levels(factor) for factor in ("group", "sex", "race_ethnicity")}
    levels["region"] = table.jurisdiction.in_regions.place.population.regions
    choices = [
        {
            "name": factor,
            "label": capital(factor_label(factor, table.jurisdiction)).replace("Any health", "Health"),
            "levels": [(level, level_label(factor, level, table.place)) for level in names],
        }
        for factor, names in ({"condition": nameable_conditions(table)} | levels).items()
        if len(names) > 1
    ]
    bands = [(band.low, band.high) for band in table.place.population.ages]
    editable = written if shown.asked.strategy != "recommended" else None
    ours = evaluate(table, shown.asked.replace(strategy="recommended"), ["recommended"])
    assert ours.advice is not None
    start = as_own_list(ours.settings, ours.advice.chosen.lines)
    own = evaluate(table, shown.asked.replace(**({"strategy": "tiers"} if editable else start)), ["tiers"])
    first = first_tier_words(own.settings)
    editor = parts.card(
        _against_ours(own, ours) if editable else "Change our list, and see what that costs",
        html.P(
            (f"{capital(first)} go ahead of these lines, together. " if first else "")
            + "A person belongs to the first line that fits, and anyone left over comes last."
        ),
        TierEditor(
            id="tier-editor",
            bands=bands,
            factors=choices,
            start=None if editable else {name: to_text(value) for name, value in start.items()},
            reaches={line.tier: line.sentence for line in PlanList(own).lines if line.tier is not None},
        ),
        toolbar(
            controls.change("Go back to our list", {"strategy": "recommended"}) if editable else None,
            controls.change("Go back to your list", {"strategy": "tiers"}) if written and not editable else None,
            _open_as_tiers("Use the US ACIP phases 1a to 1c", ACIP_TIERS, first_groups=None)
            if not table.basis.from_profile and _fits_acip(table)
            else None,
            parts.save("Save as a file", "tiers.json", TierFile(tiers=own.scenario.tiers or ()).to_json()),
        ),
    )
    beside_ours = evaluate(table, shown.asked, list(dict.fromkeys([*result.plans, "recommended"])))
    bars = comparison_chart(beside_ours, estimate(beside_ours, outcomes=[shown.outcome]), shown.outcome)
    return [editor, shown.outcome_control(), shown.plot(bars)]


def _against_ours(own: Result, ours: Result) -> str:
    """What a change of the list costs, in the aim and in lives."""
    gaps = []
    for outcome in dict.fromkeys([own.scenario.objective, "deaths"]):
        gap = own.total(outcome) - ours.total(outcome)
        if abs(gap) >= max(0.5, 5e-4 * ours.total_burden(outcome)):
            shares = f"{percent(own.share(outcome), 1)} against {percent(ours.share(outcome), 1)}"
            gaps.append(
                f"{count(round(abs(gap)), 2)} {'more' if gap > 0 else 'fewer'} {OUTCOMES[outcome].words} ({shares})"
            )
    in_full = "Counting all indirect protection, your" if own.scenario.transmission else "Your"
    return f"{in_full} list averts {listing(gaps)} than ours" if gaps else "Your list averts about as much as ours"
