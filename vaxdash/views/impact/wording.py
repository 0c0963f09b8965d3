"""An estimate in words, the same on the page, in the briefing and in the terminal."""

from collections.abc import Sequence
from datetime import date

from vaxdash.arrays import Floats
from vaxdash.impact.defaults import OUTCOMES, ImpactModel, Intervals
from vaxdash.impact.results import Estimate
from vaxdash.impact.scenario import FREE_SETTINGS, ImpactScenario
from vaxdash.impact.variants import Variant
from vaxdash.phrases import count, day_text, listing, percent

MODEL_LABELS: dict[ImpactModel, str] = {"primary": "Primary model", "alternative": "Alternative model"}
MODEL_IDEAS: dict[ImpactModel, str] = {
    "primary": "Predicts each age group's cases from those of an unvaccinated comparison group, usually children.",
    "alternative": "Scales cases up by how many more people would have been susceptible without their doses.",
}
INTERVAL_LABELS: dict[Intervals, str] = {
    "published": "Summed weekly bounds",
    "draws": "Each draw's total",
    "bootstrap": "Block bootstrap",
}

SETTING_LABELS = {
    "start": "Count from",
    "end": "Count until",
    "calibration_start": "Calibrate from",
    "reference": "Comparison group's ages",
    "delta_start": "Delta or another strain from",
    "lag_months": "Months of late reports",
    "severe_from_age": "Severe outcomes from age",
    "block_weeks": "Weeks in a bootstrap block",
    "draws": "Draws",
    "seed": "Random seed",
}

QUESTION = "What has vaccination already prevented?"
ASSUMPTIONS = (
    "The primary model assumes that, without vaccine, each age group's cases would have kept the relation to the "
    "comparison group's cases that they had before. Reopened schools, more testing of children or a new strain would "
    "break that, and the model would credit the difference to vaccination.",
    "The alternative model takes vaccine effectiveness from studies, so it cannot test whether vaccines worked. It "
    "assumes that protection begins in the week of the first dose, that every infection with symptoms is reported, and "
    "that nobody is infected twice. A vaccinated person who is later infected counts as immune on both grounds.",
    "Hospitalizations and deaths are cases times each month's observed risk per case. Those risks include vaccinated "
    "cases, and the intervals do not allow for their uncertainty.",
)
LIMITS = (
    "Both models count direct protection only. Vaccination also slowed transmission, which they leave out.",
    "The intervals cover chance and uncertain inputs, not a wrong model. The gap between the two models and the "
    "sensitivity analyses are the better guide. The primary model's published interval is for the expected count, "
    "and leaves out weekly noise and runs of similar weeks. The block bootstrap allows for both, but in our "
    "simulations it missed the true effect more often than the published interval did.",
    "The reduction adjusted for coverage is not vaccine effectiveness.",
    "This looks back at one place and period. It is not a forecast, and does not say what further doses would prevent.",
)
SYNTHETIC = "Synthetic example: these data are simulated and describe no real place."
ESTIMATES_ONLY = (
    "This stored result holds estimates, not the surveillance counts, so it shows what was averted but not what was "
    "observed."
)


def cautions(estimate: Estimate) -> list[str]:
    return [SYNTHETIC, *estimate.warnings] if estimate.synthetic else list(estimate.warnings)


def span(values: Floats) -> str:
    return f"{count(values[1])} to {count(values[2])}"


def percent_span(values: Floats) -> str:
    return f"{percent(values[1] / 100)} to {percent(values[2] / 100)}"


def period(estimate: Estimate) -> str:
    return f"from {day_text(estimate.start)} to {day_text(estimate.end)}"


def averted_text(estimate: Estimate) -> str:
    """Leaves out a severe outcome of which none were averted."""
    central = {outcome: total.averted[0, 0] for outcome, total in estimate.totals.items()}
    return listing([f"{count(value)} {name}" for name, value in central.items() if name == "cases" or value > 0])


def answer(estimate: Estimate) -> str:
    """The headline sentence."""
    cases, where = estimate.totals["cases"].averted[0], f"in {estimate.place} {period(estimate)}"
    if cases[2] < -0.5:
        return f"There were about {count(-cases[0])} more cases {where} than the model expects without vaccination."
    if cases[1] < 0.5:
        return (
            f"The model finds no clear effect of vaccination {where}: {count(cases[0])} cases averted, with an "
            f"interval of {span(cases)}."
        )
    return f"Vaccination prevented about {averted_text(estimate)} {where}."


def headlines(estimate: Estimate) -> list[tuple[str, ...]]:
    """For each outcome: an id, a label, the figure and lines of detail."""
    figures: list[tuple[str, ...]] = []
    for outcome in OUTCOMES:
        name = (f"{outcome}-averted", f"{outcome.capitalize()} averted")
        if (total := estimate.totals.get(outcome)) is None:
            figures.append((*name, "n/a", f"Needs weekly {outcome} at the ages modelled"))
            continue
        share = total.reduction_pct[0, 0] / 100
        change = f"{percent(abs(share))} {'more' if share < 0 else 'fewer'} at ages {total.groups[0]}"
        details = [f"95% interval {span(total.averted[0])}", change]
        if estimate.observed is not None and outcome in estimate.observed.truly_averted:
            details.append(f"True value: {count(estimate.observed.truly_averted[outcome][0])}")
        figures.append((*name, count(total.averted[0, 0]), *details))
    return figures


def second_opinion(others: Sequence[Estimate], later_starts: Sequence[Estimate]) -> str:
    """How far the headline moves with the other model, and with a later start."""
    sentences = [f"The {other.scenario.model} model gives {averted_text(other)}." for other in others]
    if len(later_starts) > 1:
        cases = [start.totals["cases"].averted[0, 0] for start in later_starts]
        sentences.append(
            f"Starting the count in any week up to {day_text(later_starts[-1].start)}, the primary model gives "
            f"{count(min(cases))} to {count(max(cases))} cases."
        )
    return " ".join(sentences)


def method(scenario: ImpactScenario) -> str:
    """The repairs in use."""
    in_use = {
        "intervals from each draw's total": scenario.intervals == "draws",
        "block bootstrap": scenario.intervals == "bootstrap",
        "no clipping": not scenario.clip,
        "lag-safe severe outcomes": scenario.lag_safe,
    }
    repairs = [name for name, used in in_use.items() if used]
    return (listing(repairs) or "published method").capitalize()


def describe(estimate: Estimate) -> str:
    """What was run, for the foot of a chart or a briefing."""
    scenario = estimate.scenario
    compared = f", compared with ages {estimate.reference}" if estimate.reference else ""
    settings = [
        f"{SETTING_LABELS[name]}: {day_text(value) if isinstance(value, date) else value}."
        for name in FREE_SETTINGS
        if (value := getattr(scenario, name)) != ImpactScenario.model_fields[name].default
    ]
    sentences = [
        *([SYNTHETIC] if estimate.synthetic else []),
        f"{MODEL_LABELS[scenario.model]} for {estimate.place} {period(estimate)}{compared}.",
        f"{Variant.named(scenario.variant).label}. {method(scenario)}.",
        *settings,
    ]
    return " ".join(sentences)
