"""The cautions that bear on an announced list."""

from vaxdash.prioritization.plans.guidance import guidance_for
from vaxdash.prioritization.result import Result
from vaxdash.risk.profiled import ProfileRisks
from vaxdash.views.announcement.names import group_name, known_name
from vaxdash.views.announcement.translator import Translator, rounded
from vaxdash.views.prioritization import cautions
from vaxdash.views.prioritization.official_list import leaves_out_pregnancy
from vaxdash.views.prioritization.plan_list import goes_by_region


def announced_cautions(words: Translator, result: Result) -> list[str]:
    found = [
        words.gettext(
            "These are estimates from a model, not a forecast. The number of deaths depends on the size of the "
            "epidemic, and is much less certain than the share prevented."
        ),
        *_about_the_evidence(words, result),
        *_about_the_list(words, result),
    ]
    if not result.scenario.transmission:
        found.append(words.gettext("Only the protection of those who are vaccinated is counted, not reduced spread."))
    if technical := technical_warnings(result):
        found.append(
            words.ngettext(
                "The full briefing has {count} further warning about these data and settings.",
                "The full briefing has {count} further warnings about these data and settings.",
                len(technical),
            )
        )
    return found


def technical_warnings(result: Result) -> list[str]:
    """In English, for whoever prepares the announcement."""
    about_the_data = [note.text for note in cautions.notes(result.table) if note.status == "warning"]
    return [*cautions.scenario_warnings(result), *about_the_data, *cautions.plan_cautions(result)]


def _about_the_evidence(words: Translator, result: Result) -> list[str]:
    table = result.table
    if not isinstance(table.risks, ProfileRisks):
        start, end = (words.day(day) for day in (table.jurisdiction.epidemic.start, table.jurisdiction.epidemic.end))
        return [
            words.gettext(
                "The risks come from deaths between {start} and {end}, and may have changed since.",
                start=start,
                end=end,
            )
        ]
    evidence = table.risks.profile.evidence
    if evidence == "typed":
        return [words.gettext("The disease's severity is an early estimate. The order may change as more is learned.")]
    found = [words.gettext("The risks by age come from published studies, and may be different here.")]
    if evidence == "scenario":
        found = [words.gettext("This is a planning scenario, based on a past pandemic. A new one may differ greatly.")]
    if table.place.income_group != "high":
        found.append(
            words.gettext(
                "Outside high-income countries, those who die may be younger than the model assumes, so going by age "
                "may prevent fewer deaths than stated."
            )
        )
    return found


def _about_the_list(words: Translator, result: Result) -> list[str]:
    settings, found = result.settings, []
    if settings.first_tier_size:
        names = words.listing([group_name(words, settings, group) for group in settings.first_groups])
        found.append(
            words.gettext(
                "It is a choice of policy, not a result of the model, that these go first: {names}.", names=names
            )
        )
    if result.scenario.strategy == "guidance" and (official := guidance_for(result.table)):
        found.append(
            words.gettext(
                "This order follows official guidance ({author}, {year}), as far as the local data allow.",
                author=known_name(words, official.guidance.author),
                year=str(official.guidance.year),
            )
        )
    if leaves_out_pregnancy(result):
        found.append(
            words.gettext(
                "Official guidance gives pregnant women priority, and this list does not. The model understates their "
                "case: it counts neither harm to the pregnancy nor protection of the newborn."
            )
        )
    if result.scenario.own_groups:
        names = words.listing([group.name for group in result.scenario.own_groups])
        found.append(words.gettext("The size and risks of the following were set for this plan: {names}.", names=names))
    if goes_by_region(result):
        found.append(words.gettext("Differences in risk between areas can change quickly."))
    if (late := rounded(cautions.people_too_late(result))) >= 1:
        found.append(
            words.ngettext(
                "About {count} person would be protected too late to count in these figures.",
                "About {count} people would be protected too late to count in these figures.",
                late,
            )
        )
    return found
