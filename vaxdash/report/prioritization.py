"""The briefing on who should be vaccinated first."""

import json

import pandas as pd

from vaxdash.api import run
from vaxdash.economics.plan_value import AMOUNTS, Prices
from vaxdash.errors import InputError
from vaxdash.languages import ENGLISH
from vaxdash.links import to_query
from vaxdash.phrases import count, listing, percent
from vaxdash.prioritization.by_region import in_regions
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.tiers import ACIP_TIERS
from vaxdash.prioritization.questions import tables as summaries
from vaxdash.prioritization.questions.doses import dose_account
from vaxdash.prioritization.questions.epidemic import daily_events
from vaxdash.prioritization.questions.fairness import by_region, fairness
from vaxdash.prioritization.result import Result, estimate
from vaxdash.prioritization.scenario import ALWAYS_IN_LINK, Scenario
from vaxdash.prioritization.settings import ResolvedScenario, with_defaults
from vaxdash.prioritization.transmission.draws import MOST_DRAWS
from vaxdash.report.bundle import Briefing
from vaxdash.report.content import Block, Content, Finding, HeadlineFigure, Row, Section, in_pairs, points, sentences
from vaxdash.report.parameters import parameter_sheet, profile_sheet
from vaxdash.report.repeat import Repeat, flags, site_address
from vaxdash.storage.catalog import content_key
from vaxdash.storage.shapes import region_map
from vaxdash.storage.store import is_built_in, is_upload, path_of
from vaxdash.views.announcement.lines import can_be_announced
from vaxdash.views.announcement.page import announcement
from vaxdash.views.base import Chart, TextTable
from vaxdash.views.prioritization import cautions, wording
from vaxdash.views.prioritization.age_patterns import patterns_table
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.campaign import deliveries_table, stock_chart
from vaxdash.views.prioritization.coverage import Coverage
from vaxdash.views.prioritization.doses_by_region import doses_by_region, head_count_table
from vaxdash.views.prioritization.fairness import fairness_charts, fairness_table
from vaxdash.views.prioritization.hot_spots import hot_spots_table
from vaxdash.views.prioritization.how_sure import HowSure
from vaxdash.views.prioritization.labels import (
    capital,
    disease_name,
    range_word,
    strategy_description,
    strategy_label,
    tier_label,
)
from vaxdash.views.prioritization.list_notes import list_notes, why_not
from vaxdash.views.prioritization.official_list import OfficialList
from vaxdash.views.prioritization.opening import Overview
from vaxdash.views.prioritization.orders import first_tier_words
from vaxdash.views.prioritization.plan_list import PlanList
from vaxdash.views.prioritization.recommendation import Recommendation, recommend
from vaxdash.views.prioritization.regions import allocation_table, region_charts, timeline_chart
from vaxdash.views.prioritization.rule import announceable_rule
from vaxdash.views.prioritization.spread import bed_days, beds_chart, epidemic_chart, map_chart
from vaxdash.views.prioritization.strategies import (
    comparison_chart,
    comparison_table,
    figures_note,
    headlines,
    ranking,
)
from vaxdash.views.prioritization.value import PlanValue, estimated_amounts
from vaxdash.views.prioritization.where_to_stop import WhereToStop

METHOD = "The method follows Chapman et al. (2022), Sci Rep, doi:10.1038/s41598-022-06971-5."
SPREAD_METHOD = (
    "Transmission follows Bubar et al. (2021), Science, with contacts from Mistry et al. (2021), Nat Commun."
)
FAIRNESS_UNKNOWN = "These data have no race, ethnicity or vulnerability, so they cannot show whether it is fair."
NO_PLAN = "No doses are given, so there is no allocation to show and every strategy comes to the same."
MOST_CHANGES_IN_FRONT = 1
MOST_LINES_IN_FRONT = 8
MOST_REGION_BARS = 25
MOST_REGION_ROWS = 50
MOST_TIMELINE_BARS = 30


def prioritization_briefing(asked: Scenario, site: str | None, outcome: Outcome | None = None) -> Briefing:
    if outcome not in (None, *OUTCOMES):
        raise InputError(f"The outcome must be one of {', '.join(OUTCOMES)}.", "outcome")
    result, shown = run(asked), outcome or asked.objective
    settings, table, place = result.settings, result.table, result.table.place
    estimates, coverage, allocation, per_head = (
        estimate(result),
        Coverage(result),
        AllocationList(result),
        fairness(result),
    )
    value, repeat, advice = (
        PlanValue(result, estimates),
        _repeat(asked, settings, site, outcome),
        recommend(table, asked),
    )
    by_age, gaps = coverage.single_factor("age"), fairness_charts(result, per_head, shown)
    heatmaps = [coverage.heatmap(factor) for factor in coverage.factors]
    places = [chart for chart in heatmaps if chart.id == "heatmap-region"]
    grids = [chart for chart in heatmaps if chart not in places]
    sent_out = AllocationList(in_regions(result))
    list_title, listed = allocation_table(sent_out)
    ranks = settings.people_vaccinated > settings.first_tier_size
    limits, bars = cautions.limits(settings), comparison_chart(result, estimates, shown)

    plan, sure, rows = PlanList(result), HowSure(result), WhereToStop(result)
    beside = [*plan.notes, *(note.text for note in list_notes(result))]
    front: list[Block] = [
        *points(
            ("The list", beside), ("How sure", [sentences(sure.finding, *sure.overturned_by[:MOST_CHANGES_IN_FRONT])])
        ),
        Row([bars, Overview(result).chart()]) if ranks else bars,
    ]
    where = [*_where(sent_out, shown), *(places if ranks else []), *_when(allocation)]
    compared = [
        comparison_table(result, estimates, shown),
        *points(("Why not a longer bar", why_not(result, shown))),
        bed_days(result),
        *_definitions(result, shown),
        *_rule(asked, settings),
    ]
    sections = [
        Section("The plan, and how sure it is", _plan_and_doubts(plan, sure, advice)),
        Section("The strategies compared", compared),
        *_spread(result),
        Section("Who gets the doses", [*_who(result, by_age, grids), f"{list_title}. It is in {listed.id}.csv."]),
        *([Section("Where and when" if settings.takes_time or asked.deliveries else "Where", where)] if where else []),
        Section(
            "Is it fair?", [*in_pairs(gaps), fairness_table(result, per_head, shown)] if gaps else [FAIRNESS_UNKNOWN]
        ),
        Section(
            "What it costs",
            [
                Finding(rows.verdict),
                sentences(value.sentence, *rows.notes),
                rows.table(),
                *filter(None, [rows.chart()]),
                *value.notes,
            ],
        ),
    ]
    if not settings.people_vaccinated:
        front, sections = [*points(("The plan", [NO_PLAN]), ("The model", limits[1:3]))], []
    figures, said = headlines(result, estimates), None if asked.language == ENGLISH else announcement(result)
    content = Content(
        subject=f"Vaccine priorities · {place.name} · {disease_name(table)}",
        summary=wording.summary(settings),
        question=wording.question(table.jurisdiction),
        answer=_answer(plan),
        figures=[
            HeadlineFigure(
                OUTCOMES[figure.outcome].averted_words,
                figure.share,
                f"{range_word(settings)} "
                f"{figure.share_range}\n{figure.direct_amount}{' to ' * bool(figure.direct_amount)}{figure.amount} "
                f"{figure.amount_range}",
            )
            for figure in figures
        ],
        basis=sentences(
            figures_note(result) if asked.transmission else cautions.ASSUMES_SIZE,
            wording.basis(result),
            limits[0],
            "This is not a forecast",
        ),
        warnings=[*_in_a_paragraph(result), *([] if said is None or can_be_announced(result) else said.warnings[:1])],
        front=front,
        if_room=points(("Cost", [sentences(rows.verdict, value.sentence)])) + points(("Cost", [value.sentence]))
        if settings.people_vaccinated
        else [],
        announcement=said,
        sections=[*sections, _assumptions(result), repeat.section([sentences(*_sources(result)), METHOD])],
        names=[place.name, disease_name(table), *_levels(sent_out.result), *map(tier_label, asked.tiers or ())],
    )
    tables = {
        "strategies": summaries.comparison(result, estimates),
        listed.id: sent_out.by_region(),
        "allocation-by-age": summaries.allocation(result, ["age"]),
        **{chart.id: chart.data for chart in heatmaps},
        "regions": by_region(result),
        "timeline": allocation.timeline(),
        "fairness": per_head,
        "recommendation": advice.table(),
        "value": value.table(),
        "plan-lines": rows.exported(),
        **({"deliveries": dose_account(settings)} if asked.deliveries else {}),
        **({"epidemic": daily_events(result)} if asked.transmission else {}),
        "parameters": _parameters(asked, result, value.prices),
        "notes": pd.DataFrame([vars(note) for note in cautions.notes(table)], columns=["status", "text"]),
        **({"doses-by-region": doses_by_region(sent_out)} if len(sent_out.result.table.levels("region")) > 1 else {}),
        **({"hot-spots": pd.DataFrame(hot_spots_table(table)[1].data)} if table.hot_spots else {}),
    }
    saved = settings.with_its_supply if table.basis.from_profile else settings.scenario
    return Briefing(
        content, tables, json.dumps(saved.model_dump(mode="json"), indent=2, ensure_ascii=False) + "\n", repeat
    )


def _in_a_paragraph(result: Result) -> list[str]:
    about_the_data = " ".join(cautions.data_warnings(result.table) + cautions.plan_cautions(result))
    return [*cautions.scenario_warnings(result), *filter(None, [about_the_data])]


def _with_prices(scenario: Scenario, prices: Prices) -> Scenario:
    return scenario.model_copy(update={name: getattr(prices, name) for name in AMOUNTS})


def _parameters(asked: Scenario, result: Result, prices: Prices) -> pd.DataFrame:
    table, jurisdiction = result.table, result.table.jurisdiction
    usual = _with_prices(with_defaults(Scenario(), table), Prices.given(None, {}, estimated_amounts(table)))
    models = ("prioritization", *["diseases"] * table.basis.from_profile, *["transmission"] * asked.transmission)
    sheet = parameter_sheet(
        _with_prices(result.scenario, prices), usual, models, jurisdiction.overrides, table.place.name
    )
    return (
        sheet
        if table.disease.profile is None
        else pd.concat([sheet, profile_sheet(table.disease.profile)], ignore_index=True)
    )


def _sources(result: Result) -> list[str]:
    table, profile = result.table, result.table.disease.profile
    own = [
        source
        for source in table.place.sources
        if not (table.basis.from_profile and source.startswith(("Deaths", "Hazard")))
    ]
    disease = ["The disease's values, each with its source, are in the workbook"] if profile else []
    return [*own, *disease, *[SPREAD_METHOD] * result.scenario.transmission]


def _answer(plan: PlanList) -> str:
    lines = [
        f"{number}. {capital(line.brief_who)}: {line.size} ({line.reach})" for number, line in enumerate(plan.lines, 1)
    ]
    if len(lines) > MOST_LINES_IN_FRONT:
        lines[MOST_LINES_IN_FRONT - 1 :] = [
            f"The other {len(lines) - MOST_LINES_IN_FRONT + 1} lines are on the next page."
        ]
    return "\n".join([*lines, wording.effect(plan.result)])


def _plan_and_doubts(plan: PlanList, sure: HowSure, advice: Recommendation) -> list[Block]:
    result = plan.result
    is_whole_in_front = len(plan.lines) <= MOST_LINES_IN_FRONT and all(
        line.who == line.brief_who for line in plan.lines
    )
    in_full = [f"{number}. {line.sentence}" for number, line in enumerate(plan.lines, start=1)]
    blocks: list[Block] = [
        *points(("The list in full", [] if is_whole_in_front else in_full)),
        Finding(sure.finding),
        sure.table(),
    ]
    if result.scenario.strategy == "recommended":
        blocks += [Finding("Why this advice"), advice.plans_weighed()]
    if official := OfficialList.of(result.table, result.settings.asked):
        blocks += [Finding(official.finding), official.difference, official.table()]
        blocks.append(sentences(*official.not_counted, *official.notes))
    if result.scenario.pathogen is None:
        return blocks
    finding, table = patterns_table(result)
    return [*blocks, Finding(finding), table]


def _spread(result: Result) -> list[Section]:
    if not result.scenario.transmission:
        return []
    daily = daily_events(result)
    return [
        Section(
            "Transmission", [epidemic_chart(result, daily, "infections"), beds_chart(result, daily), map_chart(result)]
        )
    ]


def _levels(result: Result) -> list[str]:
    regions = map(result.table.place.region_name, result.table.levels("region"))
    return [
        *regions,
        *(level for factor in ("sex", "race_ethnicity", "group") for level in result.table.levels(factor)),
    ]


def _rule(asked: Scenario, settings: ResolvedScenario) -> list[Block]:
    """The announceable rule. It is left out if it ignores part of the scenario."""
    if settings.people_vaccinated <= settings.first_tier_size or settings.table.regions_only_share_people:
        return []
    rule = announceable_rule(settings.table, asked)
    if rule.caveats or not rule.tiers:
        return []
    after = "After the first tier" if settings.first.any() else "Offer a dose to"
    reach = (
        f"It covers {count(rule.people)} people. Doses for {count(round(rule.spare))} more go to the next band down."
    )
    return [
        Finding(f"Age limits by place keep {percent(rule.share_of_optimal)} of the best possible gain"),
        f"{after}:\n{rule.words}",
        reach,
    ]


def _definitions(result: Result, outcome: Outcome) -> list[Block]:
    jurisdiction, scenario = result.table.jurisdiction, result.scenario
    rows = [
        (strategy_label(strategy, jurisdiction), strategy_description(strategy, jurisdiction))
        for strategy in ranking(result, outcome)
    ]
    caption = f"Where a strategy ranks, it goes by the {OUTCOMES[scenario.objective].words} that a dose averts."
    blocks: list[Block] = [
        Finding("What each strategy means"),
        TextTable("definitions", caption, ["Strategy", "Who goes next"], rows, text_columns=2),
    ]
    if scenario.tiers:
        tiers = [
            (f"{place}. {tier.name}", tier_label(tier.model_copy(update={"name": ""})))
            for place, tier in enumerate(scenario.tiers, start=1)
        ]
        caption = "A person belongs to the first tier that fits. scenario.json has them in full."
        blocks += [Finding("Your tiers"), TextTable("tiers", caption, ["Tier", "Who"], tiers, text_columns=2)]
    return blocks


def _who(result: Result, by_age: Chart, heatmaps: list[Chart]) -> list[Block]:
    if result.settings.people_vaccinated <= result.settings.first_tier_size:
        return [f"Every dose goes to the first tier: {first_tier_words(result.settings)}."]
    if not heatmaps:
        return [by_age]
    key = "A darker cell is a greater share vaccinated. An empty pale cell gets no doses, and a gap has no people."
    return [*heatmaps, key]


def _where(allocation: AllocationList, outcome: Outcome) -> list[Block]:
    result = allocation.result
    regions = len(result.table.levels("region"))
    if regions == 1:
        return []
    charts = region_charts(result, outcome, *region_map(result.table.jurisdiction) or (None, ""))
    finding, doses = head_count_table(allocation)
    shares: list[Block] = [Finding(finding), doses]
    if regions > MOST_REGION_ROWS:
        shares = [sentences(finding, f"Every place's doses are in {doses.id}.csv")]
    if result.table.hot_spots:
        finding, ratios = hot_spots_table(result.table)
        shares += [
            Finding(finding),
            ratios if len(ratios.rows) <= MOST_REGION_ROWS else f"Every ratio is in {ratios.id}.csv.",
        ]
    if charts[0].figure["data"][0]["type"] == "bar" and regions > MOST_REGION_BARS:
        return [sentences(*(chart.title for chart in charts), "Every place is in regions.csv"), *shares]
    return [Row(charts), *shares]


def _when(allocation: AllocationList) -> list[Block]:
    chart = timeline_chart(allocation)
    settings = allocation.result.settings
    blocks: list[Block] = []
    if settings.schedule is not None:
        finding, table = deliveries_table(settings)
        blocks += [Finding(finding), table, stock_chart(settings)]
    if settings.takes_time:
        blocks.append(
            chart if len(chart.data) <= MOST_TIMELINE_BARS else sentences(chart.title, "Every tier is in timeline.csv")
        )
    return blocks


def _assumptions(result: Result) -> Section:
    settings, scenario = result.settings, result.scenario
    waning = [
        f"{percent(scenario.waning_death or 0)} against death",
        f"{percent(scenario.waning_infection or 0)} against infection",
    ]
    draws = min(scenario.draws, MOST_DRAWS) if scenario.transmission else scenario.draws
    vaccine = (
        f"A course is {settings.doses_per_person} dose{'s' * (settings.doses_per_person > 1)}, offered at ages "
        f"{settings.age_limits.words}. The protection lost in 182 days is {listing(waning)}. "
        f"{cautions.based_on(result.table)}, with {draws:,} draws and seed {scenario.seed}."
    )
    return Section(
        "Assumptions and limits",
        points(
            ("Cautions", cautions.warnings(result)),
            ("Scenario", [wording.summary(settings), vaccine]),
            ("The model", cautions.limits(settings)),
        )
        + points(
            *(
                (status.capitalize(), [note.text for note in cautions.notes(result.table) if note.status == status])
                for status in ("measured", "estimated", "assumed")
            ),
            small=True,
        ),
    )


def _repeat(asked: Scenario, settings: ResolvedScenario, site: str | None, outcome: Outcome | None) -> Repeat:
    scenario, name = (
        settings.with_its_supply.replace(
            efficacy=asked.efficacy if settings.table.basis.from_profile else settings.scenario.efficacy,
        ),
        settings.table.place.name,
    )
    link = f"{site_address(site)}/?{to_query(scenario, ALWAYS_IN_LINK)}" + (f"&outcome={outcome}" if outcome else "")
    values = scenario.model_dump(mode="json", include={"jurisdiction", *ALWAYS_IN_LINK}, exclude_none=True)
    values |= scenario.model_dump(mode="json", exclude_defaults=True)
    if scenario.tiers == ACIP_TIERS:
        values["tiers"] = "acip"
    command = ["vaxdash report", *flags(values), *([f"--outcome {outcome}"] if outcome else []), "--out repeated"]
    notes = []
    if is_upload(scenario.jurisdiction):
        notes.append(
            f"{name} was uploaded to the dashboard. Anyone with the link can see its results there until it is "
            "deleted, but cannot delete it. To run the command elsewhere, download the jurisdiction from the Data "
            "page, add it with “vaxdash import”, and give its new id as --jurisdiction."
        )
    elif not is_built_in(scenario.jurisdiction) and path_of(scenario.jurisdiction).exists():
        notes.append(f"{name} is not built in. Copy it to another computer with “vaxdash export” and “vaxdash import”.")
    return Repeat(link, command, notes, {"jurisdiction data": content_key(scenario.jurisdiction, scenario.year)[:12]})
