"""The briefing on value for money."""

from dataclasses import replace
from urllib.parse import urlencode

from vaxdash.analyses.economics import LOCAL_PRICES, analyse_in
from vaxdash.economics import EconomicScenario, compare_strategies, options, probabilistic
from vaxdash.intake.economics import scenario_json
from vaxdash.links import to_query, to_text
from vaxdash.report.bundle import Briefing
from vaxdash.report.content import Content, HeadlineFigure, Row, Section, points, sentences
from vaxdash.report.parameters import parameter_sheet
from vaxdash.report.repeat import SCENARIO_FILE, Repeat, flags, site_address
from vaxdash.storage.store import is_upload
from vaxdash.views.economics import charts, decision, tables, wording
from vaxdash.views.economics.sensitivity import variations

SOURCE = "The model and its inputs follow the preprint of Kohli et al. (2020)."


def economics_briefing(scenario: EconomicScenario, site: str | None, jurisdiction: str | None = None) -> Briefing:
    analysis = analyse_in(scenario, jurisdiction)
    repeat = _repeat(scenario, site, jurisdiction)
    scenario, limit = analysis.scenario, scenario.willingness_to_pay
    place = analysis.place_name or ("Your population" if scenario.has_own_population else "United States")
    comparison, ranked = compare_strategies(analysis), options(analysis)
    varied, draws = variations(analysis), probabilistic(analysis)
    budget, prevented = charts.budget_chart(analysis), charts.prevented_chart(analysis, comparison)
    plane, tornado = decision.plane_chart(ranked, limit), decision.tornado_chart(analysis, varied)
    acceptability, net_benefit = decision.acceptability_chart(draws), decision.net_benefit_chart(draws)
    rollout = [charts.rollout_chart(analysis), charts.weekly_doses_chart(analysis)]
    waits = scenario.supply != "immediate" or bool(scenario.weekly_doses)

    content = Content(
        subject=f"Value for money · {place}",
        summary=wording.describe(analysis),
        question=wording.QUESTION,
        answer=wording.verdict(analysis),
        figures=[HeadlineFigure(*figure) for _, *figure in wording.headlines(analysis)],
        basis=wording.describe(analysis),
        warnings=analysis.warnings,
        front=[
            Row([charts.cost_per_qaly_chart(analysis), charts.break_even_chart(analysis)]),
            *points(
                ("Health", [wording.prevented(analysis)]),
                ("Best option", [sentences(plane.title)]),
                (
                    "How sure",
                    [sentences(acceptability.title, f"{net_benefit.title}, as a mean and 95% interval", tornado.title)],
                ),
                ("Limits", wording.LIMITS),
            ),
        ],
        if_room=[budget],
        sections=[
            Section("Tier by tier", [tables.tier_table(analysis), tables.budget_table(analysis)]),
            Section("What it prevents", [prevented, *([Row(rollout)] if waits else [])]),
            Section("Where to stop", [plane, tables.option_table(ranked, limit)]),
            Section("How sure it is", [tornado, acceptability, tables.uncertainty_table(draws)]),
            Section(
                "Assumptions and limits",
                points(
                    ("Cautions", analysis.warnings),
                    ("Scenario", [wording.describe(analysis)]),
                    ("Assumed", wording.ASSUMPTIONS),
                    ("Limits", wording.LIMITS),
                ),
            ),
            repeat.section([SOURCE]),
        ],
        names=[place],
    )
    if analysis.at_foreign_prices:  # Every chart and table is a verdict. The workbook keeps the numbers.
        front = points(("Health", [wording.prevented(analysis)]), ("Limits", wording.LIMITS))
        assumed = Section("Assumptions", points(("Assumed", wording.ASSUMPTIONS)))
        content = replace(content, front=front, if_room=(), sections=[assumed, content.sections[-1]])
    models = ("economics", "economics_conventions", "economics_uncertainty")
    frames = {
        "summary": analysis.summary(),
        "tiers": charts.tier_frame(analysis).drop(columns=["verdict"] if analysis.at_foreign_prices else []),
        "strategies": comparison,
        "rollout": analysis.rollout(),
        "options": plane.data,
        "sensitivity": tornado.data,
        "uncertainty": draws.summary(),
        "acceptability": acceptability.data,
        "parameters": parameter_sheet(scenario, EconomicScenario(), models),
    }
    return Briefing(content, frames, scenario_json(scenario), repeat)


def _repeat(scenario: EconomicScenario, site: str | None, jurisdiction: str | None) -> Repeat:
    """A jurisdiction is named, not spelled out as its numbers, which would stay behind when another is chosen."""
    typed = set(LOCAL_PRICES & scenario.model_fields_set) if jurisdiction and scenario.costs else set()
    link = f"{site_address(site)}/value?{to_query(scenario, typed)}"
    given = scenario.model_dump(mode="json", include=typed) | scenario.model_dump(mode="json", exclude_defaults=True)
    settings, notes = flags(given), []
    if jurisdiction:
        link += f"&{urlencode({'jurisdiction': jurisdiction})}"
        if scenario.population and SCENARIO_FILE in settings[0]:  # --jurisdiction displaces the file's population.
            entries = ",".join(f"{band}={to_text(people)}" for band, people in scenario.population.items())
            settings.append(f"--population {entries}")
        settings.append(f"--jurisdiction {jurisdiction}")
        if is_upload(jurisdiction):
            notes.append(
                "Anyone with the link can see this uploaded place's results until it is deleted. Without the place, "
                f"“vaxdash economics --scenario {SCENARIO_FILE}” gives the same numbers."
            )
    return Repeat(link, ["vaxdash economics", *settings, "--report repeated"], notes)
