"""A reading that is stated recovers its table whatever the headers say, and serves for next week's file."""

import csv
import io
import json
import random
from datetime import date, timedelta
from itertools import product
from pathlib import Path

import pytest

from tests.support.own_files import asked, beside, totals
from vaxdash.errors import InputError
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.fit.files import read_files
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.reading import InputFile

LEVELS = {
    "region": ["North", "#Central", "South"],
    "age": ["0-19", "20-64", "65+"],
    "sex": ["female", "male"],
    "date": [date(2021, 3, 1) + timedelta(days) for days in (0, 1, 2)],
}
MISLEADING = ["age", "deaths", "Total", "sex", "date", "rate %", "2021", "F_00_04", "people (thousands)", "id"]
DATE_FORMS = {"YY/MM/DD": "%y/%m/%d", "DD.MM.YY": "%d.%m.%y", "MMDDYYYY": "%m%d%Y", "YYYY-DD-MM": "%Y-%d-%m"}
MARCH = FitOptions(start="2021-03-01", end="2021-03-31")
PEOPLE = "age,people\n0-64,700000\n65+,200000\n"
STATED = {"columns": {"k": "age", "x": "date", "y": "deaths"}, "date_forms": {"x": "YY/MM/DD"}}


def written(counts, factors, role, rng):
    """The counts in a random layout under meaningless or misleading headers, and the reading that states it."""
    names = iter(rng.sample([*MISLEADING, *(f"q{rng.random():.8f}" for _ in range(70))], 80))
    across = [factor for factor in factors if rng.random() < 0.4]
    down = rng.sample([factor for factor in factors if factor not in across], len(factors) - len(across))
    form, unit = rng.choice(list(DATE_FORMS)), rng.choice([1, 1000]) if role == "people" else 1
    separator, decimal = rng.choice([(",", "."), (";", ","), ("\t", "."), ("|", ",")])
    codes = {factor: {level: f"k{rng.random():.6f}" for level in LEVELS[factor]} for factor in down if factor != "date"}
    codes = {factor: spelled for factor, spelled in codes.items() if rng.random() < 0.5}
    said = {"separator": separator, "decimal": decimal, "unit": "thousands" if unit > 1 else "ones"}
    said["labels"] = {factor: {code: level for level, code in spelled.items()} for factor, spelled in codes.items()}
    labels = {next(names): factor for factor in down}
    cells = product(*(LEVELS[factor] for factor in across))
    columns = {next(names): dict(zip(across, levels, strict=True)) for levels in cells}
    source, noise = next(names), next(names)
    said["columns"] = labels | dict.fromkeys(columns, role) | {noise: "ignore"}
    said["accept"] = ["totals"] if noise in MISLEADING else []
    said["headings"] = {name: {factor: str(at[factor]) for factor in at} for name, at in columns.items() if at}
    said["date_forms"] = {name: form for name, factor in labels.items() if factor == "date"}
    said["keep"], said["repeats"] = {source: ["ours"]}, rng.choice(["add", "once", "latest"])
    said["running_totals"] = False if role == "deaths" else None

    rows = []
    for levels in product(*(LEVELS[factor] for factor in down)):
        at = dict(zip(down, levels, strict=True))
        shown = {name: codes.get(factor, {}).get(at[factor], at[factor]) for name, factor in labels.items()}
        shown |= {name: shown[name].strftime(DATE_FORMS[form]) for name in said["date_forms"]}
        true = {name: counts[tuple((at | own)[factor] for factor in factors)] for name, own in columns.items()}
        copies = {"add": [lambda n: n // 3, lambda n: n - n // 3], "once": [int, int], "latest": [lambda n: n + 7, int]}
        for whose, part in [*(("ours", part) for part in copies[said["repeats"]]), ("theirs", lambda n: 5 * n)]:
            numbers = {name: f"{part(count) / unit:.10g}".replace(".", decimal) for name, count in true.items()}
            rows.append(shown | numbers | {source: whose, noise: rng.randrange(10**6)})
    if labels and rng.random() < 0.5:
        said["carry_down"] = [first := next(iter(labels))]
        for row, above in zip(rows[:0:-1], rows[-2::-1], strict=True):
            row[first] = "" if row[first] == above[first] else row[first]

    headers = rng.sample(list(rows[0]), len(rows[0]))
    titles = rng.sample([["age", "deaths"], ["Counts in millions"], [], [2020, 2021, 5]], rng.randrange(4))
    said["header_rows"] = (len(titles) + 1,) * 2
    said["data_rows"] = (len(titles) + 2, len(titles) + 1 + len(rows))
    text = io.StringIO()
    lines = [*titles, headers, *([row[name] for name in headers] for row in rows), [], ["Checked", 12]]
    csv.writer(text, delimiter=separator).writerows(lines)
    return text.getvalue(), said | {"whole": rng.random() < 0.5}


@pytest.mark.parametrize("seed", range(25))
def test_the_stated_reading_recovers_the_table_from_any_layout(seed):
    rng, by_cell, by_day = random.Random(seed), ["region", "age", "sex"], list(LEVELS)
    people = {cell: rng.randrange(50_000, 90_000) for cell in product(*(LEVELS[factor] for factor in by_cell))}
    deaths = {cell: rng.randrange(3, 40) for cell in product(*LEVELS.values())}
    population, of_population = written(people, by_cell, "people", rng)
    text, of_deaths = written(deaths, by_day, "deaths", rng)
    tables = beside(population, text, MARCH, of_population, **of_deaths).require()[0]
    assert tables.population.frame.set_index(by_cell)["people"].to_dict() == pytest.approx(people)
    frame = tables.deaths[0].frame
    assert frame.assign(date=frame["date"].dt.date).set_index(by_day)["deaths"].to_dict() == deaths


def next_week(found, deaths, **said):
    """Read files of other names with the settings that an earlier fit saved."""
    settings = FitOptions.from_json(json.dumps(found.settings().as_json()).encode(), "settings.json")
    files = [
        InputFile("population", "new-1.csv", PEOPLE.encode()),
        InputFile("deaths", "new-2.csv", deaths.encode(), Corrections(**said)),
    ]
    return read_files(files, settings)


def test_a_saved_reading_takes_next_weeks_rows_and_guesses_nothing_about_a_new_column():
    first = beside(PEOPLE, "Week 9\nk,x,y\n65+,21/03/01,4\n65+,21/03/02,2\n", MARCH, **STATED)
    later = "Week 10\nk,x,y,deaths\n65+,21/03/01,4,90\n65+,21/03/02,2,80\n0-64,21/03/09,1,70\n"
    assert (totals(first)[1], totals(next_week(first, later))[1]) == (6, 7)
    assert "8 deaths after 2021-03-31" in next_week(first, later + "65+,21/04/02,8,1\n").readings[1].notes[-1].text
    with pytest.raises(InputError, match='no column "y"'):
        next_week(first, later.replace(",y,", ",z,")).require()


def test_a_new_column_of_a_wide_table_counts_if_it_is_a_date_and_is_otherwise_asked_about():
    first = beside(PEOPLE, "age,2021-03-07,2021-03-14\n0-64,2,1\n65+,9,5\n", MARCH)
    later = "age,2021-03-07,2021-03-14,2021-03-21\n0-64,2,1,3\n65+,9,5,4\n"
    assert totals(next_week(first, later))[1] == 24
    late = later.replace("2021-03-21", "late")
    assert asked(next_week(first, late)) == [("columns", "late")]
    assert (
        totals(next_week(first, late, columns={"late": "deaths"}, headings={"late": {"date": "2021-03-20"}}))[1] == 24
    )


def test_rows_after_a_stated_end_draw_a_warning():
    found = beside(PEOPLE, "age,deaths\n0-64,2\n65+,9\n65+,400\n", MARCH, data_rows=(None, 3))
    assert totals(found)[1] == 11
    assert "numbers follow in the next row" in found.readings[1].notes[0].text


def test_the_reading_is_stored_with_the_fit_and_flags_edit_it(cli, tmp_path):
    (people := tmp_path / "people.csv").write_text(PEOPLE)
    (deaths := tmp_path / "deaths.csv").write_text("Sent on Monday\nv1,v2,v3,v4\n3,40,5,60\n")
    files = ("--population", people, "--deaths", deaths, "--format", "json")
    stated = ("--header-rows", "deaths:2", "--heading", "age.v1=0-64", "--heading", "age.v2=65+")
    window = ("--start", "2021-01-01", "--end", "2021-06-30")
    assert json.loads(cli("fit", "weekly", *files, *stated, *window).out)[0]["deaths"] == 43
    (saved := tmp_path / "saved.json").write_text(cli("fit-settings", "weekly").out)
    again = ("fit", "weekly", "--check", *files, "--settings", saved)
    assert json.loads(cli(*again).out)[0]["deaths"] == 43
    others = ("--column", "deaths=v3..v4", "--heading", "age.v3=0-64", "--heading", "age.v4=65+")
    assert json.loads(cli(*again, *others).out)[0]["deaths"] == 65
    assert "no settings file" in cli(*again, "--save-settings", deaths).err
    assert "has no stored settings" in cli("fit-settings", "california").err


def test_the_first_version_of_a_whole_reading_still_opens():
    sample = Path(__file__).parents[1] / "samples/reading-v1.json"
    population = "Counted in 2020\nzone;w_young;w_old;m_young;m_old\nEast;40,5;10;39;8\nWest;20;5,25;21;4\n"
    deaths = "when,where,years,lab\n21/03/01,East,71,1\n21/03/02,,80,2\n21/03/04,,66,1\n21/03/09,West,40,1\n"
    files = [InputFile("population", "p.csv", population.encode()), InputFile("deaths", "d.csv", deaths.encode())]
    assert totals(read_files(files, FitOptions.from_json(sample.read_bytes(), sample.name))) == (147_750, 3)
