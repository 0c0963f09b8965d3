"""The announceable rule, and the editor for written tiers."""

from typing import Any

from dash import html

from vaxdash.errors import InputError
from vaxdash.phrases import count, percent
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.strategies import first_that_fits, nameable_conditions
from vaxdash.prioritization.plans.tiers import ACIP_TIERS, Tier, TierFile
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.labels import capital, factor_label, level_label, region_word
from vaxdash.views.prioritization.orders import first_tier_words
from vaxdash.views.prioritization.rule import Rule, announceable_rule
from vaxdash.views.prioritization.strategies import comparison_chart, ranking
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, toolbar
from vaxdash.web.widgets import Widget


class TierEditor(Widget):
    """Edits the link's `tiers`."""


def _open_as_tiers(label: str, tiers: tuple[Tier, ...], look: str = "button", **more: object) -> Any:
    values = [tier.model_dump(mode="json", exclude_defaults=True) for tier in tiers]
    return controls.change(label, {"tiers": values, "strategy": "tiers", "view": "tiers", **more}, look=look)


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
            controls.checkbox("rule_floor", "Include the oldest age band everywhere, if the supply allows", True),
            toolbar(_open_as_tiers("Open it as tiers", found.tiers, "button primary") if found.tiers else None),
        )
    ]


def _offers_any(found: Rule) -> bool:
    return any(each.age is not None for each in found.classes)


def _rule_reach(found: Rule, settings: Settings) -> str:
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
    levels = {factor: table.levels(factor) for factor in ("group", "sex", "race_ethnicity", "region")}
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
    order = "They follow the first tier. " if result.settings.first.any() else ""
    title = "Write your own tiers"
    if written is not None:
        ranked = ranking(result, shown.outcome)
        title = (
            f"Your tiers avert {percent(result.share(shown.outcome, 'tiers'))} of {OUTCOMES[shown.outcome].words}, "
            f"which ranks {ranked.index('tiers') + 1} of {len(ranked)}"
        )
    editor = parts.card(
        title,
        html.P(f"{order}A person belongs to the first tier that fits, and everyone else comes last."),
        TierEditor(id="tier-editor", bands=bands, factors=choices),
        toolbar(
            _open_as_tiers("Use the US ACIP phases 1a to 1c", ACIP_TIERS, first_groups=None)
            if not table.basis.from_profile and _fits_acip(table)
            else None,
            written and parts.save("Save as a file", "tiers.json", TierFile(tiers=written).to_json()),
        ),
    )
    return [
        editor,
        shown.outcome_control(),
        shown.plot(comparison_chart(result, shown.estimates_of_outcome, shown.outcome)),
    ]
