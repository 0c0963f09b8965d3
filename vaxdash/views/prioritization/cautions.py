"""What a reader must know about a result, and what the model leaves out."""

import re

import numpy as np

from vaxdash.diseases.disease import Event
from vaxdash.diseases.profile import QUANTITIES
from vaxdash.diseases.typed import MOST_RISK
from vaxdash.phrases import count, counted, day_text, listing, percent
from vaxdash.places.place import Note
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.guidance import guidance_for
from vaxdash.prioritization.plans.plan import deliveries
from vaxdash.prioritization.questions.epidemic import with_even_exposure
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.risk.fitting.window_checks import back_test_of, beaten_by_population
from vaxdash.risk.profiled import ProfileRisks
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.campaign import supply_warnings
from vaxdash.views.prioritization.guidance_notes import guidance_notes
from vaxdash.views.prioritization.hot_spots import hot_spot_cautions, hot_spot_warnings
from vaxdash.views.prioritization.labels import disease_name, region_word
from vaxdash.views.prioritization.orders import first_tier_words
from vaxdash.views.prioritization.plan_list import goes_by_region
from vaxdash.views.prioritization.wording import share_words

RELIABLE_DRAWS = 200
CONTRADICTION = 0.05
MISSED_SIZE = 0.1
ASSUMES_SIZE = "Counts assume the epidemic's size, which is far less certain than the shares averted."
YOUNGER_DEATHS = (
    "Outside rich countries, COVID-19 deaths were younger than such figures predicted, so going by age may avert less "
    "than shown. Add local deaths if you can."
)
PAST_OVERSTATES = "Gains from ranking {} are overstated: past death rates there mostly did not persist."
_EVIDENCE = {"good": "Good evidence, from {}.", "fair": "Fair evidence, from {}.", "scenario": "A scenario, from {}."}
_ABOUT_DEATHS = re.compile(
    r"death|died|fatality|COVID|hazard|relative risk|window|describe 2020|parameters|multiplier", re.I
)
_STORED_BACK_TEST = "In the back-test, earlier deaths"


def interval_limits(settings: ResolvedScenario) -> str:
    if settings.scenario.transmission:
        also = "the disease's severity, " if settings.table.basis.from_profile else ""
        return (
            f"The plausible ranges come from assumed spreads in {also}R, contacts, children's susceptibility and "
            "efficacy. They leave out chance, and changes in behaviour."
        )
    if settings.table.basis.from_profile:
        return (
            "The plausible ranges cover the disease's size, severity and age pattern, the vaccine, and chance. Many of "
            "their ends are assumed, so they are not 95% intervals. In outside checks, totals were out by up to "
            "threefold."
        )
    return (
        "The 95% intervals cover chance and who is at risk. They leave out the size of the epidemic, the vaccine's "
        "efficacy and the fatality rate. Tried on the US states in 2021, the counts' intervals held the truth in at "
        "most 3 of 49."
    )


def limits(settings: ResolvedScenario) -> list[str]:
    """The one that matters most comes first."""
    if settings.scenario.transmission:
        model = [
            "This is a scenario, not a forecast. Behaviour, season and strain stay fixed and no infection is imported, "
            "which makes indirect protection as large as it can be. If people relax, the direct part is nearer the "
            "truth.",
            "Everyone mixes in one pool, with contacts from before the pandemic. No place or care home has an outbreak "
            "of its own, hospitals never fill, and people already infected gain nothing from a dose.",
        ]
    else:
        model = [
            "The model compares strategies. It is not a forecast of the epidemic.",
            "These results count direct protection only. Counting transmission adds to every strategy, and can favour "
            "people with many contacts."
            if settings.table.disease.spreads_by_contact
            else "These results count direct protection only, since the disease does not spread by contact.",
        ]
    return [
        interval_limits(settings),
        *model,
        "A department is assumed to reach the people in each tier, and not to know who was already infected.",
        "Only health is counted. The model does not weigh keeping services staffed, or say what is lawful or just.",
    ]


def based_on(table: RiskTable) -> str:
    if isinstance(table.risks, ProfileRisks):
        return f"Based on the profile “{table.risks.profile.name}”"
    epidemic = table.jurisdiction.epidemic
    return f"Based on deaths from {day_text(epidemic.start)} to {day_text(epidemic.end)}"


def notes(table: RiskTable) -> list[Note]:
    """What is measured, estimated and assumed, and the warnings, as far as they bear on this table."""
    found = [note for note in table.place.notes if not note.text.startswith(_STORED_BACK_TEST)]
    fitted, regions = table.jurisdiction.fitted, region_word(table.jurisdiction, True)
    several = len(table.levels("region")) > 1
    if isinstance(table.risks, ProfileRisks):
        of_the_fit = () if fitted is None else table.jurisdiction.place.notes
        found = [note for note in found if note not in of_the_fit or not _ABOUT_DEATHS.search(note.text)]
        found += _profile_notes(table, table.risks)
    elif table.disease.profile is None:
        own = {"ifr_percent_female", "ifr_percent_male"} & table.jurisdiction.overrides.keys()
        if not table.jurisdiction.assumptions.admissions_per_death and not table.basis.disease_values:
            text = "Admissions are deaths times COVID-19's admissions per death in 2020."
            found.append(
                Note("warning", f"{text} Set admissions per death for your disease.") if own else Note("assumed", text)
            )
    if several and table.basis.uses_past_deaths:
        if table.has_regional_shock:
            text = (
                f"The risk in {regions} is a forecast, learned from COVID-19 in US counties: who lives there, "
                "vulnerability and, a little, recent deaths. For past death rates, change “Risk by region”."
            )
            found.append(Note("estimated", text))
        if beaten_by_population(back_test_of(table.jurisdiction, str(table.basis.future_risk))):
            text = (
                f"In a back-test here, this method placed later deaths among {regions} no better than population did."
            )
            found.append(Note("warning", text))
    if table.basis.life_table == "common" and len(table.levels("race_ethnicity")) > 1:
        found.append(
            Note("assumed", "All races have the same years of life left. To undo that, change “Years of life”.")
        )
    return found


def _profile_notes(table: RiskTable, risks: ProfileRisks) -> list[Note]:
    profile, fitted = risks.profile, table.jurisdiction.fitted
    assumed = [QUANTITIES[name] for name, each in profile.quantities.items() if each.status == "assumed"]
    found = [
        Note("assumed", f"For this disease: {'; '.join(each[0].lower() + each[1:] for each in assumed)}."),
        Note("assumed", "What an illness adds to DALYs and QALYs is COVID-19's, with US weights for quality of life."),
    ]
    if "ratio_care_home_infection" in profile.quantities and profile["fatality"].outside_care_homes:
        known = table.strata_in("group", table.jurisdiction.assumptions.long_term_care_groups).any()
        text = (
            "Care-home residents' deaths come on top of risks measured outside care homes. That raises total deaths by "
            "up to a half, so do not compare them with a place whose residents are unknown."
            if known
            else "The risks were measured outside care homes, and residents are unknown here. Where they are known, "
            "they raise total deaths by up to a half."
        )
        found.append(Note("estimated", text))
    if table.basis.keep_fitted_ratios and fitted is not None:
        window = f"{day_text(fitted.start)} to {day_text(fitted.end)}"
        text = f"Ratios between regions and races are kept from another epidemic: the deaths here from {window}."
        found.append(Note("warning", text))
    elif not table.regions_only_share_people and not table.hot_spots:
        regions = region_word(table.jurisdiction, True)
        found.append(Note("assumed", f"The {regions} differ only by who lives in them."))
    return found


def data_warnings(table: RiskTable) -> list[str]:
    """The strength of the evidence, and what is doubtful in the data."""
    messages = []
    if isinstance(table.risks, ProfileRisks):
        profile = table.risks.profile
        messages += [profile.caution, _EVIDENCE.get(profile.evidence, "Your own figures.").format(profile.measured_in)]
        if table.place.income_group != "high" and profile.id.startswith("covid"):
            messages.append(YOUNGER_DEATHS)
    return messages + [note.text for note in notes(table) if note.status == "warning"]


def plan_cautions(result: Result) -> list[str]:
    """What is doubtful in this plan, or in how it was scored."""
    table, scenario, model, messages = result.table, result.scenario, result.model, hot_spot_cautions(result.settings)
    if (
        goes_by_region(result)
        and table.basis.uses_past_deaths
        and not table.has_regional_shock
        and table.disease.spreads_by_contact
        and len(table.levels("region")) > 1
    ):
        messages.append(PAST_OVERSTATES.format(region_word(table.jurisdiction, True)))
    if scenario.strategy == "guidance" and (official := guidance_for(table)):
        messages += guidance_notes(official)
    if isinstance(model, TransmissionModel):
        if model.outbreak.is_solved:
            asked, found = (
                amount / table.place.people
                for amount in (model.outbreak.infections_asked_for, result.total_burden("infections"))
            )
            if abs(found - asked) > MISSED_SIZE * asked and not scenario.already_infected:
                messages.append(
                    f"No R that we try infects {share_words(asked)} of people in this time, as the disease's values "
                    "ask. "
                    f"These figures are for an R of {model.outbreak.reproduction_number:.2f}, which infects "
                    f"{share_words(found)}."
                )
        if borrowed := model.outbreak.contacts.borrowed_from:
            messages.append(
                f"Contacts are borrowed from {borrowed}, which can change the winner. Bring your own if you can."
            )
        if model.outbreak.contacts.looks_transposed:
            messages.append("Your contacts fit this population better turned round. Check that a row is one person's.")
        if "optimal_spread" in result.plans:
            even, words = with_even_exposure(result), OUTCOMES[scenario.objective].words
            other = f", against {percent(even['optimal'])} for “All risk factors”" if "optimal" in even else ""
            messages.append(
                "“Risk and spread” is not proven best, and assumes that the most exposed spread most. If people of one "
                f"age spread alike, it averts {percent(even['optimal_spread'])} of {words}{other}."
            )
    return messages


def which_disease(settings: ResolvedScenario) -> str:
    table, asked, fitted = settings.table, settings.asked, settings.table.jurisdiction.fitted
    if asked.disease or asked.pathogen or (fitted and table.disease.profile):
        return f"Disease: {disease_name(table)}."
    return f"Disease: {disease_name(table)}, since no other was named."


def warnings(result: Result) -> list[str]:
    return (
        scenario_warnings(result)
        + data_warnings(result.table)
        + plan_cautions(result)
        + [which_disease(result.settings)]
    )


def people_too_late(result: Result) -> float:
    """People within the quota whose protection would start only after the horizon."""
    return max(result.settings.people_vaccinated - float(deliveries(result.settings).capacity[-1]), 0)


def scenario_warnings(result: Result) -> list[str]:
    settings, scenario = result.settings, result.scenario
    messages = []
    if 0 < settings.quota <= settings.first_tier_size and scenario.strategy != "recommended":
        messages.append(
            f"All strategies tie, because the first tier ({first_tier_words(settings)}) holds "
            f"{count(settings.first_tier_size)} people and takes every dose."
        )
    messages += supply_warnings(settings)
    if (unused := settings.quota - settings.people_willing) >= 1:
        messages.append(
            f"Vaccine for {counted(round(unused), 'person', rounded=True)} goes unused: those who are eligible and "
            f"accept number only {count(settings.people_willing)}."
        )
    if (late := people_too_late(result)) >= 1:
        messages.append(
            f"{'With these deliveries' if scenario.deliveries else 'At this pace'}, "
            f"{counted(round(late), 'person', rounded=True)} {'is' if round(late) == 1 else 'are'} "
            "protected only after "
            f"day {settings.horizon_days}, too late to add anything to these results."
        )
    messages += hot_spot_warnings(settings)
    messages += _too_many_infections(result) + _contradictions(settings) + _transmission_warnings(settings)
    if scenario.draws < RELIABLE_DRAWS:
        messages.append(f"With only {counted(scenario.draws, 'draw')}, the intervals are rough. Use 1,000.")
    return messages


def _too_many_infections(result: Result) -> list[str]:
    table = result.table
    infections, people = (table.total_by("age", each) for each in (result.burden["infections"], table.stratum_people))
    ages, remedy = np.array(table.levels("age")), "Try a smaller epidemic or a shorter horizon"
    if table.basis.from_profile:
        crowded = ages[infections > MOST_RISK * people * (1 + 1e-6)].tolist()
        which = listing(crowded) if len(crowded) <= 4 else f"{crowded[0]} and {len(crowded) - 1} other bands"
        return (
            [f"Over 95% are infected at ages {which}, which real epidemics seldom reach. {remedy}."] if crowded else []
        )
    if crowded := ages[infections > people].tolist():
        return [
            f"This epidemic implies more infections than people at ages {listing(crowded)}, so the results are "
            f"overstated. {remedy}, or check the infection fatality rate."
        ]
    return []


def _contradictions(settings: ResolvedScenario) -> list[str]:
    """Whoever is not infected cannot fall ill or die, so efficacy should not fall as events get worse."""
    initial, eligible = settings.vaccine.initial, settings.table.total_by("age", settings.eligible) > 0
    events: tuple[Event, ...] = ("infection", "symptoms", "admission", "death")
    pairs = [(events[0], events[-1]), (events[0], events[1]), (events[1], events[-1]), (events[0], events[2])]
    for milder, worse in pairs:
        gaps = (initial[milder] - initial[worse]) * eligible
        if gaps.max() > CONTRADICTION:
            return [
                f"These efficacies contradict each other: {percent(initial[milder][gaps.argmax()])} against {milder} "
                f"but only {percent(initial[worse][gaps.argmax()])} against {worse}. Preventing the one also prevents "
                "the other. Raise the second or lower the first."
            ]
    return []


def _transmission_warnings(settings: ResolvedScenario) -> list[str]:
    scenario = settings.scenario
    if scenario.transmission:
        too_long = "Beyond a year, this overstates immunity: the model never lets an infection's protection wane."
        return [too_long] if settings.horizon_days > 366 else []
    names = ("reproduction_number", "weekly_growth", "infected_now", "weekly_infections", "weekly_deaths", "contacts")
    given = [name.replace("_", " ") for name in (*names, "efficacy_onward") if getattr(scenario, name)]
    return [f"Transmission is switched off, so these settings do nothing: {listing(given)}."] if given else []
