"""The prioritization model's part of the Methods page."""

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from vaxdash.parameters import Parameter, load_parameters
from vaxdash.phrases import count
from vaxdash.prioritization.direct.gains import Events
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.strategies import available_strategies
from vaxdash.prioritization.questions.published import beside_published, beside_published_by_age
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import read_settings
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.table import RiskTable
from vaxdash.storage.catalog import DEFAULT_JURISDICTION
from vaxdash.storage.models import load_risk_table
from vaxdash.views.prioritization.cautions import limits
from vaxdash.views.prioritization.labels import DALY_MEANING, capital, strategy_description, strategy_label
from vaxdash.web import controls, parts
from vaxdash.web.jurisdiction_picker import provenance
from vaxdash.web.methods import evidence

PRINTED_OUTCOMES: tuple[Outcome, ...] = ("deaths", "cases", "dalys")

STUDY = (
    "This is the model of Chapman and colleagues, “Risk factor targeting for vaccine prioritization during the "
    "COVID-19 pandemic”, Scientific Reports (2022), doi:10.1038/s41598-022-06971-5. Their records of deaths are "
    "confidential, so we rebuilt their California from public data and the hazard ratios that they printed."
)
STEPS = {
    "Who lives here": "People are counted by place, age, sex, and race and ethnicity. They are then divided by special "
    "population, such as health workers or prisoners, and by health conditions.",
    "Who is dying": "A Poisson regression of past deaths gives each kind of person a daily risk of death. Published "
    "ratios share that risk among special populations and conditions, without changing the total.",
    "What lies ahead": "Those risks are carried forward over the horizon. The infection fatality rate turns deaths "
    f"into infections and cases, and life expectancy turns them into years lost. {DALY_MEANING} A QALY is a year of "
    "life weighted by its quality.",
    "What a vaccination does": "It lowers the risk by the vaccine's efficacy, which wanes. People who were already "
    "infected take doses like anyone else, and gain nothing from them.",
    "Who gets one": "Health workers and long-term-care residents go first. Then a strategy's tiers fill in order, and "
    "the last tier that the supply reaches is shared by lottery.",
    "How sure we are": "Each figure is an expected value. Its 95% interval comes from 1,000 draws of the regression, "
    "of the special populations' risks, and of who happens to die. All strategies face the same draws.",
}
DIFFERENCES = (
    "We rank a tier by the good that one dose does there. The study ranks by risk, and counts a small risk group as "
    "much as a large one.",
    "We draw each uncertain parameter once for everyone. The study draws it afresh for each risk group, where the "
    "errors cancel, and it works out cases from simulated deaths, so that one child's death adds thousands. Our "
    "intervals therefore differ from its own, and are narrower for cases.",
    "We keep the protection from a past infection fixed when the vaccine's efficacy changes, count reinfections, and "
    "report spare doses as unused. The study's code weakens that protection too, omits reinfections from cases and "
    "deaths, and passes spare doses to children.",
    "The study's text and supplement disagree on efficacy against infection (80% or 85%) and on whether frontline "
    "workers precede other essential workers. We follow the supplement, as its results do: 85%, and one tier.",
    "We use the Census count of people aged 80 and over. The study splits ages 75 to 84 evenly, which gives 9% more.",
    "Two inputs are our assumptions: the hazard ratio at ages 10 to 19, and how long-term-care residents' relative "
    "risk falls with age. The second was chosen with the study's results in view, so the agreement below is not "
    "wholly independent.",
)
PARAMETER_FILES = {
    "prioritization": "The model of outcomes and strategies.",
    "fitting": "Fitting a jurisdiction to its deaths.",
    "united_states": "Building California and the states.",
}


def section(jurisdiction: Jurisdiction) -> list[Component]:
    california = load_risk_table(DEFAULT_JURISDICTION)
    strategies = {
        strategy_label(strategy, jurisdiction): strategy_description(strategy, jurisdiction)
        for strategy in available_strategies(california, Scenario())
    }
    tables = [
        controls.folded(
            caption.rstrip("."), parts.parameter_table(f"{name}-parameters", caption, _parameters(name, jurisdiction))
        )
        for name, caption in PARAMETER_FILES.items()
    ]
    return [
        parts.card("How the model works", html.P(STUDY), html.Ol(_points(STEPS))),
        *evidence.track_record(),
        parts.card(
            "What it is not for", html.Ul([html.Li(limit) for limit in limits(read_settings(california, Scenario()))])
        ),
        parts.card("The strategies", html.Ul(_points(strategies))),
        parts.card(
            "Where we differ from the study",
            html.Ul([html.Li(difference) for difference in DIFFERENCES]),
            html.P(_flaw(california)),
        ),
        parts.card("Our results beside the study's", *_agreement(california)),
        parts.card(
            f"Every parameter, as used for {jurisdiction.place.name}",
            *tables,
            provenance(load_risk_table(jurisdiction.id)),
        ),
    ]


def _points(points: dict[str, str]) -> list[Component]:
    return [html.Li([html.Strong(f"{title}. "), text]) for title, text in points.items()]


def _parameters(name: str, jurisdiction: Jurisdiction) -> list[Parameter]:
    own = {
        "source": f"Set for {jurisdiction.place.name}: see what is measured, estimated and assumed",
        "status": "assumed",
    }
    return [
        parameter
        if jurisdiction.overrides.get(parameter.name, parameter.value) == parameter.value
        else parameter.model_copy(update=own | {"value": jurisdiction.overrides[parameter.name]})
        for parameter in load_parameters(name).values()
    ]


def _flaw(california: RiskTable) -> str:
    infections = Events(read_settings(california, Scenario()), california.risks, np.ones(1)).count("infections")
    people = california.people[infections > 1].sum()
    return (
        f"We share one flaw with the study. Where the risk of death is very high for a person's age, chiefly in "
        f"long-term care under 60, the method implies more than one infection a person. That affects "
        f"{count(people, 2)} people in California."
    )


def _agreement(california: RiskTable) -> list[Component]:
    results = beside_published(california)
    shares, burden = (results[results["quantity"] == each] for each in ("percent_averted", "burden"))
    gaps = np.abs(shares["ours"] - shares["value"])
    totals = [
        [
            capital(OUTCOMES[row["outcome"]].words),
            count(row["ours"]),
            f"{count(row['value'])}\n{count(row['low'])} to {count(row['high'])}",
        ]
        for row in burden.to_dict("records")
    ]
    by_age = beside_published_by_age(california)
    columns = ["people", *(f"{outcome}_averted" for outcome in PRINTED_OUTCOMES)]
    ages = [
        [row["age"], *(f"{count(row[f'{column}_ours'])}\nstudy {count(row[column])}" for column in columns)]
        for row in by_age.to_dict("records")
    ]
    return [
        html.P(
            f"Computed just now for California. Over the {len(gaps)} percentages that the study prints, ours differ "
            f"by {gaps.mean():.1f} points on average and {gaps.max():.1f} at most.",
            id="agreement",
        ),
        parts.table("study-burden", "With no vaccination.", ["Outcome", "Ours", "The study"], totals, burden),
        *(_strategy_table(california, results[results["table"] == name], name) for name in ("1", "S7")),
        parts.table(
            "study-table-2",
            "Vaccinating one whole age band, outside the first tier (the study's Table 2).",
            ["Age", "People", *(OUTCOMES[outcome].averted_words for outcome in PRINTED_OUTCOMES)],
            ages,
            by_age,
        ),
    ]


def _strategy_table(california: RiskTable, printed: pd.DataFrame, name: str) -> Component:
    cells = {(row["strategy"], row["outcome"], row["quantity"]): row for row in printed.to_dict("records")}

    def cell(strategy: str, outcome: str) -> str:
        amount, share = (cells[strategy, outcome, quantity] for quantity in ("averted", "percent_averted"))
        return f"{count(amount['ours'])} ({share['ours']:.1f}%)\nstudy {count(amount['value'])} ({share['value']:.0f}%)"

    rows = [
        [strategy_label(strategy, california.jurisdiction), *(cell(strategy, outcome) for outcome in PRINTED_OUTCOMES)]
        for strategy in printed["strategy"].unique()
    ]
    caption = f"Vaccinating {count(printed['quota'].iloc[0])} people (the study's Table {name})."
    return parts.table(
        f"study-table-{name.lower()}",
        caption,
        ["Strategy", *(OUTCOMES[outcome].averted_words for outcome in PRINTED_OUTCOMES)],
        rows,
        printed,
    )
