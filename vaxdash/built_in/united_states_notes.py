"""Who published the built-in jurisdictions' data, and what in them is measured, estimated and assumed."""

from vaxdash import phrases
from vaxdash.parameters import load_parameters
from vaxdash.phrases import day_text
from vaxdash.places.place import Note
from vaxdash.places.tidy import FitSettings

STUDY = "Chapman et al. (2022), Sci Rep, doi:10.1038/s41598-022-06971-5"
STATE_SOURCES = (
    "Population: US Census Bureau county estimates, and the American Community Survey",
    "Deaths by county and state: Johns Hopkins University CSSE",
    "Deaths by age, sex and race: National Center for Health Statistics, provisional counts to January 2021",
    "Deaths in long-term care: The COVID Tracking Project (CC BY 4.0)",
    "Workers: American Community Survey 2014-18 and 2018, and Bureau of Labor Statistics 2019",
    "Prisoners: Census 2020, extracted by The Marshall Project",
    "Long-term-care residents: CMS facility census 2020, and NCHS long-term care study 2015-16",
    f"Homeless people: HUD point-in-time count 2019 and the Los Angeles Almanac, as used by {STUDY}",
    "Conditions: CDC PLACES 2020, NHIS 2017 and NHANES 2015-18",
    "Life expectancy: National Center for Health Statistics, US life tables 2017",
    "Vulnerability: CDC/ATSDR Social Vulnerability Index 2018",
)
CALIFORNIA_SOURCES = (f"Hazard ratios, group sizes and regions: {STUDY}", *STATE_SOURCES)

_SHARED = (
    Note(
        "estimated", "Each group's ages, sexes and races follow national or state shares, within its count by county."
    ),
    Note(
        "estimated",
        "Conditions follow national surveys of 2015-18 by age, sex and race, scaled to each county's adults.",
    ),
    Note("estimated", "Life expectancy comes from the national life tables of 2017, by age, sex and race."),
    Note("warning", "These data describe 2020: before vaccines, later variants and most of today's immunity."),
)


def long_term_care(reported: float, believable: bool) -> Note:
    share = phrases.percent(reported)
    if believable:
        return Note("measured", f"Long-term-care residents had {share} of the deaths reported in 2020.")
    return Note(
        "warning", f"The reported long-term-care share of deaths, {share}, is too far from other states' to use."
    )


def state_notes(code: str) -> tuple[Note, ...]:
    parameters = load_parameters("united_states")
    frontline, other = (phrases.percent(share) for share in parameters["essential_worker_shares"].value.values())
    assisted = phrases.percent(parameters["assisted_living_share"].value, 1)
    if code == "CA":
        people = Note("measured", "People are the Census Bureau's county estimates for July 2016.")
        homeless = Note("measured", "Homeless people were counted in January 2019.")
    else:
        people = Note(
            "estimated", "People are the American Community Survey's of 2010-14, raked to 2018 county totals."
        )
        homeless = Note("assumed", "Homeless people are not a group here: their count is known only for California.")
    return (
        people,
        Note(
            "measured", "Health and education workers (2018), prisoners and nursing-home residents (2020) are counted."
        ),
        homeless,
        Note("assumed", f"As in California, {frontline} of workers are frontline and {other} other essential workers."),
        Note(
            "assumed", f"As in California, assisted-living residents number {assisted} of the people aged 75 and over."
        ),
        *_SHARED,
    )


def california_notes(settings: FitSettings) -> tuple[Note, ...]:
    assumed = load_parameters("united_states")["california_hazard_ratio_10_19"].value
    period = f"{day_text(settings.start)} to {day_text(settings.end)}"
    return (
        Note("measured", f"The study fitted its hazard ratios to {settings.total_deaths:,.0f} deaths from {period}."),
        Note("estimated", "Deaths by region, age, sex and race are those that the study's published ratios imply."),
        Note("assumed", f"The hazard ratio at ages 10-19 is {assumed}: our copy of the study's table lacks it."),
        Note("measured", "People are the Census Bureau's county estimates for July 2016. Group sizes are the study's."),
        long_term_care(settings.long_term_care_death_share or 0, believable=True),
        *_SHARED,
    )
