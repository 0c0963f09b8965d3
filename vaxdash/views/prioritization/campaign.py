"""The campaign as it stands: its doses in words, the stock over time, and one dose or two."""

import math
from datetime import timedelta

import numpy as np
import pandas as pd

from vaxdash.age_spans import AgeSpan
from vaxdash.phrases import counted, day_text, listing, percent
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.campaign import DAYS_IN_WEEK
from vaxdash.prioritization.products import product_ages
from vaxdash.prioritization.questions.doses import FATES, dose_account
from vaxdash.prioritization.questions.stretch import Stretch
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.supply import VaccineProduct
from vaxdash.views.base import Chart, TextTable, axis, figure, line, marker_line, markers
from vaxdash.views.colours import BLUE, GREEN, INK, MUTED, ORANGE
from vaxdash.views.prioritization.orders import age_ranges
from vaxdash.views.prioritization.wording import share_words

DAYS_TO_PROTECTION = 14
"""After a course's last dose."""
NOT_KNOWN = "The model does not know whether a product is licensed for this, or how long such protection lasts."


def usual_delay(settings: ResolvedScenario) -> int:
    """From the first dose of the scenario's own vaccine."""
    return (settings.doses_per_person - 1) * settings.scenario.interval_days + DAYS_TO_PROTECTION


def day_words(settings: ResolvedScenario, day: int) -> str:
    first = settings.scenario.first_day
    return f"day {day}" if first is None else day_text(first + timedelta(days=day))


def supply_warnings(settings: ResolvedScenario) -> list[str]:
    scenario, campaign, messages = settings.scenario, settings.campaign, []
    if idle := [name for name in scenario.products if name not in [product.name for product in campaign.products]]:
        messages.append(f"No delivery holds {listing(idle, 'or')}, so the values given for that do nothing.")
    if settings.schedule is None:
        return messages
    account = dose_account(settings)
    if expired := int(account["expired"].sum()):
        first = day_words(settings, int(account["last_day"][account["expired"] > 0].min()))
        messages.append(
            f"{counted(expired, 'dose', rounded=True)} will expire unused, starting after {first}. A course is "
            "started only if it can be finished in time."
        )
    if (unused := int(account["unused"].sum())) > sum(
        campaign.products[lot.product].doses_per_person for lot in campaign.lots
    ) / (1 - campaign.wastage):
        messages.append(f"Nobody is left who may take {counted(unused, 'dose', rounded=True)} and accepts.")
    if scenario.delay_days == 0:
        messages.append(
            "Protection is taken to start on the day of the first dose, which flatters late deliveries. A usual delay "
            f"to protection is {usual_delay(settings)} days."
        )
    has_people = settings.table.total_by("age", settings.eligible) > 0
    for product in campaign.products:
        ages, bands = (
            product_ages(scenario, scenario.products.get(product.name, VaccineProduct())),
            settings.table.place.population.ages,
        )
        cut = [
            at
            for at, band in enumerate(bands)
            if has_people[at] and not product.bands[at] and not (AgeSpan.of_band(band) & ages).is_empty
        ]
        if cut:
            messages.append(
                f"An age limit of {product.name or 'the main vaccine'} falls inside a band, so it is given to nobody "
                f"aged {age_ranges(settings, cut)}."
            )
    return messages


def deliveries_table(settings: ResolvedScenario) -> tuple[str, TextTable]:
    """The finding in a sentence, and what becomes of each delivery."""
    account = dose_account(settings)
    shown = [fate for fate in FATES if fate == "given" or account[fate].any()]
    rows = [
        [
            day_words(settings, row["day"]).capitalize()
            if settings.scenario.first_day is None
            else day_words(settings, row["day"]),
            row["product"] or "Main vaccine",
            *(f"{row[name]:,}" for name in ("doses", "people", *shown)),
        ]
        for row in account.to_dict("records")
    ]
    given, delivered = (int(account[name].sum()) for name in ("given", "doses"))
    finding = f"Of {counted(delivered, 'dose')} delivered, {'all' if given == delivered else f'{given:,}'} are given"
    header = ["Arrives", "Product", "Doses", "People", *(fate.capitalize() for fate in shown)]
    return finding, TextTable(
        "deliveries", "A whole course is set aside when it is started.", header, rows, account, text_columns=2
    )


def stock_chart(settings: ResolvedScenario) -> Chart:
    """Doses delivered, and those set aside for courses. The gap is the stock, until it expires."""
    campaign, schedule = settings.campaign, settings.schedule
    assert schedule is not None
    account, steps = (
        dose_account(settings),
        [step for step in schedule.steps if step.lot is not None and math.isfinite(step.day)],
    )
    expiring = account[account["expired"] > 0]
    last = max([*account["day"], *(expiring["last_day"] + 1), *(step.day for step in steps)])
    days = np.arange(int(last) + DAYS_IN_WEEK + 1)

    def so_far(on: list[float], doses: list[float]) -> pd.Series:
        return pd.Series(np.bincount(np.array(on, dtype=int), doses, len(days)).cumsum())

    opened = [step.people * campaign.products[step.product].doses_per_person / (1 - campaign.wastage) for step in steps]
    data = pd.DataFrame(
        {
            "day": days,
            "delivered": so_far(account["day"].tolist(), account["doses"].tolist()),
            "used": so_far([step.day for step in steps], opened),
        }
    )
    data["stock"] = (
        (data["delivered"] - data["used"] - so_far((expiring["last_day"] + 1).tolist(), expiring["expired"].tolist()))
        .clip(lower=0)
        .round()
    )
    series = (
        ("Delivered", "delivered", BLUE, "solid"),
        ("Set aside for courses", "used", GREEN, "dash"),
        ("In stock", "stock", ORANGE, "dot"),
    )
    traces = [
        line(name, days.tolist(), data[column], colour, dash, hovertemplate="Day %{x}: %{y:,.0f}")
        for name, column, colour, dash in series
    ]
    peak = int(data["stock"].max())
    title = "Doses are set aside for courses as they arrive"
    if peak > account["unused"].sum():
        title = (
            f"The stock peaks at {counted(peak, 'dose', rounded=True)}, on "
            f"{day_words(settings, int(data['stock'].argmax()))}"
        )
    start = "Days" if settings.scenario.first_day is None else f"Days from {day_words(settings, 0)}"
    return Chart(
        "stock",
        title,
        "Doses delivered and set aside so far, and those left in stock.",
        figure(traces, axis(start), axis("Doses", rangemode="tozero"), 300, showlegend=True),
        data,
    )


def stretch_finding(stretch: Stretch) -> str:
    words, people = (
        OUTCOMES[stretch.result.scenario.objective].words,
        counted(round(stretch.people), "person", rounded=True),
    )
    if math.isnan(stretch.break_even):
        return f"There is no break-even: stretching this supply averts no more {words}, even at full efficacy"
    dose = "a smaller dose" if stretch.fraction else "a shorter course"
    return (
        f"Reaching {people} averts more {words} if {dose} keeps over {percent(stretch.break_even)} of the full efficacy"
    )


def stretch_table(stretch: Stretch, relative_efficacy: float | None) -> pd.DataFrame:
    """One row."""
    row = {
        "times": stretch.times,
        "break_even": stretch.break_even,
        "outcome": stretch.result.scenario.objective,
        "people": stretch.result.settings.people_vaccinated,
        "people_stretched": stretch.people,
        "percent_averted": 100 * stretch.as_planned,
        "relative_efficacy": math.nan if relative_efficacy is None else relative_efficacy,
        "percent_averted_stretched": math.nan if relative_efficacy is None else 100 * stretch.share(relative_efficacy),
    }
    return pd.DataFrame([row])


def stretch_chart(stretch: Stretch, relative_efficacy: float | None) -> Chart:
    (relatives, shares), words = stretch.curve(), OUTCOMES[stretch.result.scenario.objective].words
    hover = "%{x:.0%}: %{y:.1%} averted"
    traces = [
        line(f"{stretch.times:g} times the people", relatives, shares, BLUE, width=3, hovertemplate=hover),
        line("Full courses", [0, 1], [stretch.as_planned] * 2, MUTED, "dash", hovertemplate=hover),
    ]
    caption = (
        f"Use the efficacy against what you aim at, {words}: one dose usually does far better against severe disease "
        f"than against illness. {NOT_KNOWN}"
    )
    if relative_efficacy is not None:
        own = stretch.share(relative_efficacy)
        traces.append(
            markers("Your estimate", [relative_efficacy], [own], {"color": INK, "size": 11}, hovertemplate=hover)
        )
        caption = (
            f"At your {percent(relative_efficacy)}, it averts {share_words(own)} against "
            f"{share_words(stretch.as_planned)}. {caption}"
        )
    caption += " Both lines count all indirect protection." * stretch.result.scenario.transmission
    across, up = (
        axis("Efficacy, as a share of a full course's", tickformat=".0%"),
        axis(f"Share of {words} averted", rangemode="tozero", tickformat=".0%"),
    )
    drawn = figure(traces, across, up, 320, showlegend=True)
    if not math.isnan(stretch.break_even):
        drawn["layout"] |= marker_line(stretch.break_even, "Break-even")
    data = pd.DataFrame(
        {
            "relative_efficacy": relatives,
            "percent_averted_stretched": 100 * np.array(shares),
            "percent_averted": 100 * stretch.as_planned,
        }
    )
    return Chart("stretch", stretch_finding(stretch), caption, drawn, data)
