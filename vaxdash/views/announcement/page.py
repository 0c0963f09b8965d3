"""The announcement itself: the list, what it prevents against a lottery, the doses, and the cautions."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from vaxdash.languages import ENGLISH
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import Result, estimate
from vaxdash.prioritization.scenario import Strategy
from vaxdash.views.announcement.cautions import announced_cautions, technical_warnings
from vaxdash.views.announcement.lines import AnnouncedLine, announced_lines, can_be_announced, list_footnotes
from vaxdash.views.announcement.names import group_name, subject
from vaxdash.views.announcement.translator import Translator, rounded
from vaxdash.views.prioritization.labels import strategy_label
from vaxdash.views.prioritization.plan_list import PlanList
from vaxdash.views.prioritization.wording import direct_share


@dataclass(frozen=True)
class Passage:
    heading: str
    paragraphs: Sequence[str]


@dataclass(frozen=True)
class Announcement:
    language: str
    title: str
    subject: str
    day: str
    introduction: str
    lines: Sequence[AnnouncedLine]
    footnotes: Sequence[str]
    passages: Sequence[Passage]
    credit: str
    warnings: Sequence[str]
    """In English, for whoever prepares it. They are no part of its text."""

    @property
    def text(self) -> str:
        blocks = [
            [self.title, self.subject, self.day],
            [self.introduction],
            [f"{number}. {line.who} {line.detail}" for number, line in enumerate(self.lines, start=1)],
            self.footnotes,
            *([passage.heading, *passage.paragraphs] for passage in self.passages),
            [self.credit],
        ]
        return "\n\n".join("\n".join(block) for block in blocks if block)

    def table(self) -> pd.DataFrame:
        frame = pd.DataFrame([{"language": self.language, "text": self.text}])
        frame.attrs["warnings"] = list(self.warnings)
        return frame


def announcement(result: Result, day: date | None = None) -> Announcement:
    """Of the scenario's own plan. Where that is no list that could be read out, of the recommended one."""
    words, warnings = Translator(result.scenario.language), []
    if not can_be_announced(result):
        label = strategy_label(result.scenario.strategy, result.table.jurisdiction)
        warnings.append(
            f"“{label}” is not a list by age, group, region and any condition, so the announcement gives the "
            "recommended list, with its own figures."
        )
        result = evaluate(
            result.table, result.settings.asked.replace(strategy="recommended"), ["random", "recommended"]
        )
    result = result.only("random", result.scenario.strategy)
    plan = PlanList(result)
    credit = [words.gettext("Estimated with vaxdash.")]
    if words.language != ENGLISH:
        credit.append(words.gettext("This text is model-translated, not yet reviewed."))
    return Announcement(
        language=words.language,
        title=words.gettext("Who will be vaccinated first"),
        subject=subject(words, result.table),
        day=words.day(day or date.today()),
        introduction=words.gettext("The vaccine will be offered in this order.")
        if plan.lines
        else words.gettext("Nobody is left who is eligible and expected to accept the vaccine."),
        lines=announced_lines(words, plan),
        footnotes=list_footnotes(words, plan),
        passages=[
            Passage(words.gettext("What this order prevents"), [" ".join(_prevented(words, result))]),
            Passage(words.gettext("The doses"), [" ".join(_doses(words, result))]),
            Passage(words.gettext("What to keep in mind"), announced_cautions(words, result)),
        ],
        credit=" ".join(credit),
        warnings=[*warnings, *technical_warnings(result)],
    )


def _prevented(words: Translator, result: Result) -> list[str]:
    if not result.settings.people_vaccinated:
        return [words.gettext("No doses are given, so no deaths are prevented.")]
    total, direct = _shares(words, result, result.scenario.strategy)
    days = words.ngettext(
        "The figures cover {count} day.", "The figures cover {count} days.", result.settings.horizon_days
    )
    if direct == total:
        ours = words.gettext(
            "We estimate that this order prevents about {share} of the deaths that would otherwise occur.", share=total
        )
        return [ours, *_lottery(words, result), *_count(words, result), days]
    ours = words.gettext(
        "We estimate that this order prevents between {low} and {high} of the deaths that would otherwise occur.",
        low=direct,
        high=total,
    )
    ends = words.gettext(
        "The first figure counts only those who are vaccinated. The second adds reduced spread, and assumes that "
        "everyone mixes and that behaviour does not change."
    )
    return [ours, ends, *_lottery(words, result), days]


def _shares(words: Translator, result: Result, strategy: Strategy) -> tuple[str, str]:
    """Of deaths: all that is averted, and the direct part of it."""
    total, direct = result.share("deaths", strategy), direct_share(result, "deaths", strategy)
    return words.percent(total), words.percent(total if direct is None else direct)


def _lottery(words: Translator, result: Result) -> list[str]:
    if result.scenario.strategy == "random":
        return []
    (total, direct), settings = _shares(words, result, "random"), result.settings.for_strategy("random")
    sentences = [
        words.gettext("The same doses given by lottery would prevent {share}.", share=total)
        if direct == total
        else words.gettext(
            "The same doses given by lottery would prevent between {low} and {high}.", low=direct, high=total
        )
    ]
    if settings.first_tier_size:
        names = words.listing([group_name(words, settings, group) for group in settings.first_groups])
        sentences.append(words.gettext("That lottery would still serve these first: {names}.", names=names))
    return sentences


def _count(words: Translator, result: Result) -> list[str]:
    strategy = result.scenario.strategy
    deaths = estimate(result.only(strategy), outcomes=["deaths"]).averted[strategy]["deaths"]
    if deaths.value < 1:
        return [words.gettext("On average, this order prevents less than one death.")]
    if not result.table.basis.from_profile:  # A fit's interval leaves out the size, so it would mislead.
        return [
            words.ngettext(
                "In an epidemic of the size assumed, this order prevents about {count} death.",
                "In an epidemic of the size assumed, this order prevents about {count} deaths.",
                rounded(deaths.value, 2),
            )
        ]
    return [
        words.ngettext(
            "In all, this order prevents about {count} death, with a range of {low} to {high}.",
            "In all, this order prevents about {count} deaths, with a range of {low} to {high}.",
            rounded(deaths.value, 2),
            low=words.number(rounded(deaths.low, 2)),
            high=words.number(rounded(deaths.high, 2)),
        )
    ]


def _doses(words: Translator, result: Result) -> list[str]:
    settings, scenario = result.settings, result.scenario
    sentences = [
        words.ngettext(
            "The plan vaccinates {count} person.",
            "The plan vaccinates {count} people.",
            round(settings.people_vaccinated),
        ),
        words.ngettext("It uses {count} dose.", "It uses {count} doses.", settings.doses_used),
    ]
    if len(courses := {product.doses_per_person for product in settings.campaign.products}) == 1:
        sentences.append(
            words.ngettext("Each person needs {count} dose.", "Each person needs {count} doses.", courses.pop())
        )
    if scenario.first_day is not None:
        sentences.append(words.gettext("The plan starts on {day}.", day=words.day(scenario.first_day)))
    if scenario.per_week is not None:
        sentences.append(
            words.ngettext(
                "Up to {count} person can be vaccinated each week.",
                "Up to {count} people can be vaccinated each week.",
                scenario.per_week,
            )
        )
    if scenario.uptake_by_age or scenario.uptake < 1:
        sentences.append(words.gettext("The numbers in the list count only those who are expected to accept."))
    else:
        sentences.append(words.gettext("The figures assume that everyone who is offered the vaccine accepts it."))
    if settings.done.any():
        sentences.append(words.gettext("People who are already vaccinated are not counted in the list."))
    return sentences
