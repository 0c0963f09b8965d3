"""Small files as a department might bring them."""

from vaxdash.intake.corrections import Corrections
from vaxdash.intake.fit.files import read_files
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.reading import InputFile
from vaxdash.risk.fitting.deaths import within

POPULATION = "region,fips,age,sex,race_ethnicity,people\n" + "".join(
    f"{region},{age},{sex},{race},{people}\n"
    for region, people in (("Alameda,06001", 3000), ("St. Mary,06003", 1000))
    for age in ("0-19", "20-64", "65+")
    for sex in ("female", "male")
    for race in ("hispanic", "white", "other")
)
BY_AGE = "age,deaths\n0-19,1\n20-64,20\n65+,80\n"
WINDOW = FitOptions(start="2020-03-01", end="2020-12-31")


def file(kind, text, **corrections):
    return InputFile(kind, f"{kind}.csv", text.encode(), Corrections(**corrections))


def understand(kind, text, options=WINDOW, **corrections):
    """Read one file beside a plain population and deaths."""
    files = {"population": file("population", POPULATION), "deaths": file("deaths", BY_AGE)}
    if kind == "population":
        files["deaths"] = file("deaths", "age,deaths\n0+,1\n")
    return read_files(list((files | {kind: file(kind, text, **corrections)}).values()), options)


def tidy(kind, text, **corrections):
    return getattr(understand(kind, text, **corrections).require()[0], kind)


def notes(kind, text, **corrections):
    return " ".join(note.text for note in understand(kind, text, **corrections).require()[1].notes)


def sums(table, by, value="deaths"):
    """Totals by a factor, with `?` for an unknown level."""
    levels = table.frame[by].astype(object).fillna("?")
    return table.frame.groupby(levels)[value].sum().to_dict()


def beside(population, deaths, options=WINDOW, of_population=None, **of_deaths):
    """Read a population and its deaths, as text or as bytes."""
    files = [
        InputFile(kind, f"{kind}.csv", text.encode() if isinstance(text, str) else text, Corrections(**said))
        for kind, text, said in (("population", population, of_population or {}), ("deaths", deaths, of_deaths))
    ]
    return read_files(files, options)


def totals(found):
    """The people, and the deaths in the window, from the tidy tables. Every count must be accounted for."""
    tables, settings = found.require()
    people = tables.population.frame["people"].sum()
    deaths = within(tables.deaths[0], settings.start, settings.end).frame["deaths"].sum()
    accounts = [reading.account for reading in found.readings[:2]]
    assert [(account.used, account.unexplained) for account in accounts] == [(people, 0), (deaths, 0)]
    return round(people), deaths


def asked(found):
    return [(question.field, question.subject) for reading in found.readings for question in reading.questions]
