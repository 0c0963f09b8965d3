"""The briefing on who should be vaccinated first."""

import json

import pandas as pd

from vaxdash.api import plan_cost, run
from vaxdash.economics.programme_cost import DEFAULT_ADMINISTRATION_COST, DEFAULT_PRICE
from vaxdash.errors import InputError
from vaxdash.links import to_query
from vaxdash.phrases import count, day_text, listing, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.tiers import ACIP_TIERS
from vaxdash.prioritization.questions import tables as summaries
from vaxdash.prioritization.questions.fairness import by_region, fairness
from vaxdash.prioritization.result import Result, estimate
from vaxdash.prioritization.scenario import ALWAYS_IN_LINK, Scenario
from vaxdash.prioritization.settings import Settings, with_defaults
from vaxdash.report.bundle import Briefing
from vaxdash.report.content import Block, Content, Figure, Finding, Row, Section, in_pairs, points, sentences
from vaxdash.report.parameters import parameter_sheet
from vaxdash.report.repeat import Repeat, flags, site_address
from vaxdash.storage.catalog import content_key
from vaxdash.storage.shapes import region_shapes
from vaxdash.storage.store import is_built_in, is_upload
from vaxdash.views.base import Chart, TextTable
from vaxdash.views.prioritization import wording as statements
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.coverage import Coverage
from vaxdash.views.prioritization.fairness import fairness_charts, fairness_table
from vaxdash.views.prioritization.labels import capital, strategy_description, strategy_label, tier_label
from vaxdash.views.prioritization.regions import allocation_table, region_charts, timeline_chart
from vaxdash.views.prioritization.rule import announceable_rule
from vaxdash.views.prioritization.strategies import (
    comparison_chart,
    comparison_table,
    headlines,
    ranking,
)

METHOD = "The method follows Chapman et al. (2022), Sci Rep, doi:10.1038/s41598-022-06971-5."
FAIRNESS_UNKNOWN = "These data have no race, ethnicity or vulnerability, so they cannot show whether it is fair."
NO_PLAN = "No doses are given, so there is no allocation to show and every strategy comes to the same."
LONGEST_RULE_IN_FRONT = 220
MOST_REGION_BARS = 25
MOST_TIMELINE_BARS = 30


def prioritization_briefing(asked: Scenario, site: str | None, outcome: Outcome | None = None) -> Briefing:
    if outcome not in (None, *OUTCOMES):
        raise InputError(f"The outcome must be one of {', '.join(OUTCOMES)}.", "outcome")
    result, shown = run(asked), outcome or asked.objective
    settings, jurisdiction = result.settings, result.table.jurisdiction
    estimates, coverage, allocation, per_head = (
        estimate(result),
        Coverage(result),
        AllocationList(result),
        fairness(result),
    )
    costs, repeat = plan_cost(result, estimates), _repeat(asked, settings, site, outcome)
    by_age, gaps = coverage.single_factor("age"), fairness_charts(result, per_head, shown)
    heatmaps = [coverage.heatmap(factor) for factor in coverage.factors]
    places = [chart for chart in heatmaps if chart.id == "heatmap-region"]
    grids = [chart for chart in heatmaps if chart not in places]
    strategy_table, (list_title, listed) = comparison_table(result, estimates, shown), allocation_table(allocation)
    rule_in_brief, rule_in_full = _rule(asked, settings)
    ranks = settings.people_vaccinated > settings.first_tier_size
    fair = sentences(*(chart.title for chart in gaps)) or FAIRNESS_UNKNOWN

    the_model = ("The model", [f"{statements.LIMITS[0]} {statements.LIMITS[1]}"])
    front: list[Block] = [
        comparison_chart(result, estimates, shown),
        *points(
            ("The plan", [_plan(settings)]),
            ("A simple rule", [rule_in_brief]),
            ("Fairness", [fair]),
            ("Cost", [costs.sentence]),
            the_model,
        ),
    ]
    where = [*_where(result, shown), *(places if ranks else []), *_when(allocation)]
    the_list = f"{list_title}. It is in {listed.id}.csv."
    sections = [
        Section("The strategies compared", [strategy_table, *_definitions(result, shown), *rule_in_full]),
        Section("Who gets the doses", [*_who(result, by_age, grids), the_list]),
        *([Section("Where and when" if asked.per_week else "Where", where)] if where else []),
        Section("Is it fair?", [*in_pairs(gaps), fairness_table(result, per_head, shown)] if gaps else [fair]),
    ]
    if not settings.people_vaccinated:
        front, sections = [*points(("The plan", [NO_PLAN]), the_model)], []
    content = Content(
        subject=f"Vaccine priorities · {jurisdiction.place.name}",
        summary=statements.summary(settings),
        question=statements.question(jurisdiction),
        answer=statements.answer(result),
        figures=[Figure(*figure) for _, *figure in headlines(result, estimates)],
        basis=sentences(statements.basis(settings), statements.INTERVAL_LIMITS),
        warnings=statements.warnings(result),
        front=front,
        if_room=[Row([by_age, *gaps[:1]]), by_age, *gaps] if ranks else [],
        sections=[
            *sections,
            _assumptions(result, costs.left_out),
            repeat.section([sentences(*jurisdiction.place.sources), METHOD]),
        ],
        names=[jurisdiction.place.name, *_levels(result), *map(tier_label, asked.tiers or ())],
    )
    prices = {"price": DEFAULT_PRICE, "administration_cost": DEFAULT_ADMINISTRATION_COST}
    usual = with_defaults(Scenario(), result.table).replace(**prices)
    settled = settings.scenario.replace(**prices | asked.model_dump(include=set(prices), exclude_none=True))
    tables = {
        "strategies": summaries.comparison(estimates),
        listed.id: allocation.by_region(),
        "allocation-by-age": summaries.allocation(result, ["age"]),
        **{chart.id: chart.data for chart in heatmaps},
        "regions": by_region(result),
        "timeline": allocation.timeline(),
        "fairness": per_head,
        "parameters": parameter_sheet(
            settled, usual, ("prioritization",), jurisdiction.overrides, jurisdiction.place.name
        ),
        "notes": pd.DataFrame([vars(note) for note in jurisdiction.place.notes], columns=["status", "text"]),
    }
    scenario_json = json.dumps(settled.model_dump(mode="json"), indent=2, ensure_ascii=False) + "\n"
    return Briefing(content, tables, scenario_json, repeat)


def _levels(result: Result) -> list[str]:
    return [level for factor in ("region", "sex", "race_ethnicity", "group") for level in result.table.levels(factor)]


def _plan(settings: Settings) -> str:
    strategy, jurisdiction = settings.scenario.strategy, settings.table.jurisdiction
    order = f"the strategy “{strategy_label(strategy, jurisdiction)}”. {strategy_description(strategy, jurisdiction)}"
    if not settings.first.any():
        return f"Doses follow {order}"
    first = f"{capital(statements.first_tier_words(settings))} go first ({count(settings.first_tier_size)} people)."
    return f"{first} The rest follow {order}" if settings.people_vaccinated > settings.first_tier_size else first


def _rule(asked: Scenario, settings: Settings) -> tuple[str, list[Block]]:
    """The announceable rule, for the first page and in full. It is left out if it ignores part of the scenario."""
    if settings.people_vaccinated <= settings.first_tier_size:
        return "", []
    rule = announceable_rule(settings.table, asked)
    if rule.caveats or not rule.tiers:
        return "", []
    gain = f"{percent(rule.share_of_optimal)} of the best possible gain"
    after = "After the first tier" if settings.first.any() else "Offer a dose to"
    brief = f"{after}: {' '.join(rule.words.splitlines())} That keeps {gain}."
    if len(brief) > LONGEST_RULE_IN_FRONT:
        brief = f"Age limits that differ by place keep {gain}. They are listed under “The strategies compared”."
    reach = (
        f"It covers {count(rule.people)} people. Doses for {count(round(rule.spare))} more go to the next band down."
    )
    return brief, [Finding(f"A simple rule keeps {gain}"), f"{after}:\n{rule.words}", reach]


def _definitions(result: Result, outcome: Outcome) -> list[Block]:
    jurisdiction, scenario = result.table.jurisdiction, result.scenario
    rows = [
        (strategy_label(each, jurisdiction), strategy_description(each, jurisdiction))
        for each in ranking(result, outcome)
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
        return [f"Every dose goes to the first tier: {statements.first_tier_words(result.settings)}."]
    if not heatmaps:
        return [by_age]
    key = "A darker cell is a greater share vaccinated. An empty pale cell gets no doses, and a gap has no people."
    return [*heatmaps, key]


def _where(result: Result, outcome: Outcome) -> list[Block]:
    regions = len(result.table.levels("region"))
    if regions == 1:
        return []
    charts = region_charts(result, outcome, region_shapes(result.table.jurisdiction))
    if charts[0].figure["data"][0]["type"] == "bar" and regions > MOST_REGION_BARS:
        return [sentences(*(chart.title for chart in charts), "Every place is in regions.csv")]
    return [Row(charts)]


def _when(allocation: AllocationList) -> list[Block]:
    chart = timeline_chart(allocation)
    if allocation.result.scenario.per_week is None:
        return []
    return [chart if len(chart.data) <= MOST_TIMELINE_BARS else sentences(chart.title, "Every tier is in timeline.csv")]


def _assumptions(result: Result, costs_left_out: str) -> Section:
    settings, jurisdiction = result.settings, result.table.jurisdiction
    scenario = settings.scenario
    start, end = day_text(jurisdiction.epidemic.start), day_text(jurisdiction.epidemic.end)
    waning = [
        f"{percent(scenario.waning_death or 0)} against death",
        f"{percent(scenario.waning_infection or 0)} against infection",
    ]
    vaccine = (
        f"A course is {settings.doses_per_person} dose{'s' * (settings.doses_per_person > 1)}, offered from age "
        f"{scenario.minimum_age}. The protection lost in 182 days is {listing(waning)}. Risks are based on deaths from "
        f"{start} to {end}, and intervals on {scenario.draws:,} draws with seed {scenario.seed}."
    )
    return Section(
        "Assumptions and limits",
        points(
            ("Cautions", statements.warnings(result)),
            ("Scenario", [statements.summary(settings), vaccine]),
            ("The model", statements.LIMITS),
            ("The cost", [costs_left_out]),
        )
        + points(
            *(
                (status.capitalize(), [note.text for note in jurisdiction.place.notes if note.status == status])
                for status in ("measured", "estimated", "assumed")
            ),
            small=True,
        ),
    )


def _repeat(asked: Scenario, settings: Settings, site: str | None, outcome: Outcome | None) -> Repeat:
    scenario, name = asked.replace(quota=settings.quota, efficacy=settings.efficacy), settings.table.place.name
    link = f"{site_address(site)}/?{to_query(scenario, ALWAYS_IN_LINK)}" + (f"&outcome={outcome}" if outcome else "")
    values = scenario.model_dump(mode="json", include={"jurisdiction", *ALWAYS_IN_LINK})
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
    elif not is_built_in(scenario.jurisdiction):
        notes.append(f"{name} is not built in. Copy it to another computer with “vaxdash export” and “vaxdash import”.")
    return Repeat(link, command, notes, {"jurisdiction data": content_key(scenario.jurisdiction)[:12]})
