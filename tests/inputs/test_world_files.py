"""Invented files in the shapes and languages of real agencies'. Each total is plain from the text of its case."""

import io

import openpyxl
import pytest

from tests.support.own_files import asked, beside, sums, totals
from vaxdash.errors import InputError
from vaxdash.intake.fit.settings import FitOptions

MARCH = FitOptions(start="2021-03-01", end="2021-03-31")
PEOPLE = "age,people\n0-39,50000\n40-79,40000\n80+,10000\n"
DEATHS = "age,deaths\n0-39,1\n40-79,20\n80+,79\n"


def crossed(header, *levels, count=10_000):
    rows = [""]
    for each in levels:
        rows = [f"{row}{level}," for row in rows for level in each.split("|")]
    return f"{header}\n" + "".join(f"{row}{count}\n" for row in rows)


REGIONS = crossed("region,age,people", "North|South", "0-39|40-79|80+")
SEXES = crossed("sex,age,people", "female|male", "0-39|40-79|80+")

POPULATIONS = {
    "Spanish, with the sexes across": "Edad;Ambos sexos;Hombres;Mujeres\nTotal;100.000;49.000;51.000\n"
    "De 0 a 39 años;50.000;25.000;25.000\nDe 40 a 79 años;40.000;20.000;20.000\n80 y más años;10.000;4.000;6.000\n",
    "German, with open upper limits": "Altersgruppen;Insgesamt\nunter 40 Jahre;50000\n40 bis unter 80 Jahre;40000\n"
    "80 Jahre und mehr;10000\nInsgesamt;100000\n".replace("Insgesamt\n", "Bevölkerung\n", 1),
    "French": "Âge;Effectif population\nMoins de 40 ans;50 000\n40 à 79 ans;40 000\n"
    "80 ans ou plus;10 000\nEnsemble;100 000\n",
    "Japanese, in thousands": "年齢,人口(千人)\n0～39歳,50\n40～79歳,40\n80歳以上,10\n総数,100\n",
    "Russian": "Возраст;Численность населения\n0-39;50000\n40-79 лет;40000\n80 и старше;10000\nВсего;100000\n",
    "Eurostat's codes": "unit,sex,age,geo,TIME_PERIOD,OBS_VALUE\n"
    + "".join(
        f"NR,{sex},{age},BE,2021,{people * times}\n"
        for sex, times in (("T", 2), ("F", 1), ("M", 1))
        for age, people in (("TOTAL", 50000), ("Y_LT40", 25000), ("Y40-79", 20000), ("Y_GE80", 5000), ("UNK", 0))
    ),
    "thousands in the title": "Resident population (in thousands)\n\nage,number\n0-39,50.0\n40-79,39.5\n80+,10.5\n",
    "thousands in a row of units": "age,people\n,(thousands)\n0-39,50\n40-79,40\n80+,10\n",
    "lakhs": "age,Population (in lakh)\n0-39,0.5\n40-79,0.4\n80+,0.1\n",
    "a rule above the notes": PEOPLE + "__________\n© Statistisches Amt\n",
    "thousands in a column": "age,unit,value\n0-39,Thousands,50\n40-79,Thousands,40\n80+,Thousands,10\n",
    "a title that only mentions thousands": "Rounded to the nearest thousand\n\n" + PEOPLE,
    "a place called Thousand": "Thousand Oaks, a city of 5,000 firms\n"
    + crossed("city,age,people", "Thousand Oaks", "0-79|80+", count=50_000),
    "the UN's title": "Total population by five-year age group, region and country, 1950-2100 (thousands)\n\n"
    + PEOPLE.replace("000\n", "\n"),
    "a German title": "Bevölkerung in 1 000 nach Alter\n\n" + PEOPLE.replace("000\n", "\n"),
    "a Spanish title": "Unidades: Miles de personas\n\n" + PEOPLE.replace("000\n", "\n"),
    "sex and age in one header": "name,M0_39,M40_79,M80p,F0_39,F40_79,F80p\nAll,25000,20000,4000,25000,20000,6000\n",
    "regions under their totals": "area,people\nNorth,60000\n0-39,30000\n40-79,25000\n80+,5000\n"
    "South,40000\n0-39,20000\n40-79,15000\n80+,5000\n".replace("area", "age"),
    "sexes under their totals": "label,estimate\nTotal,100000\nMale,49000\nUnder 40 years,25000\n40 to 79 years,20000\n"
    "80 years and over,4000\nFemale,51000\nUnder 40 years,25000\n40 to 79 years,20000\n80 years and over,6000\n",
    "a table for each sex": "Males\nage,people\n0-39,25000\n40-79,20000\n80+,4000\n\n"
    "Females\nage,people\n0-39,25000\n40-79,20000\n80+,6000\n",
    "counts beside percentages": ",Male,,Female,\nAge,Number,%,Number,%\n0-39,25000,51.0,25000,49.0\n"
    "40-79,20000,40.8,20000,39.2\n80+,4000,8.2,6000,11.8\n",
    "single years under any header": "x,people\n" + "".join(f"{age},1000\n" for age in range(99)) + "99+,1000\n",
    "provinces among their districts": "geo,region,age,people\n"
    + "".join(
        f"{code},{name},0-79,{young}\n{code},{name},80+,{old}\n"
        for code, name, young, old in (
            *(("X", "Land", 90000, 10000), ("X1", "East", 51000, 7000), ("X11", "Aa", 30000, 2000)),
            *(("X12", "Bb", 21000, 5000), ("X2", "Capital", 39000, 3000), ("X20", "Capital city", 39000, 3000)),
        )
    ),
    "halves side by side": "age,people,,age,people\n0-19,25000,,40-79,40000\n20-39,25000,,80+,10000\n",
    "regions named once": "region,age,people\nNorth,0-79,50000\n,80+,5000\nSouth,0-79,40000\n,80+,5000\n",
    "bands by their first year": "vek,hodnota\n" + "".join(f"{age},10000\n" for age in range(0, 100, 10)),
    "numbered columns": "Age-group,Total,,,Rural,,\n,Persons,Males,Females,Persons,Males,Females\n1,2,3,4,5,6,7\n"
    "0-79,90000,46000,44000,30000,16000,14000\n80+,10000,4000,6000,3000,1000,2000\n",
    "a row of hashtags": "ADM1,F_00_79,F_80Plus,M_00_79,M_80Plus\n#adm1+name,#population+f+age_0_79,#population+f+old,"
    "#population+m+age_0_79,#population+m+old\nNorth,28000,3000,27000,2000\nSouth,18000,3000,17000,2000\n",
    "a second table below": PEOPLE + "\nTable 2. Households\nkind,number,share\nFlats,20000,0.5\nHouses,20000,0.5\n",
}


@pytest.mark.parametrize("case", POPULATIONS)
def test_a_population_is_read_with_no_question(case):
    deaths = "region,deaths\nNorth,60\nSouth,40\n" if "regions" in case else DEATHS
    assert totals(beside(POPULATIONS[case], deaths)) == (100_000, 100)


IN_MARCH = {
    "a Peruvian line list": "FECHA_CORTE;FECHA_FALLECIMIENTO;EDAD_DECLARADA;SEXO;UBIGEO;UUID\n"
    "20220101;20210305;81;MASCULINO;150101;7731\n20220101;20210331;64;FEMENINO;150132;912\n"
    "20220101;20210320;90;FEMENINO;40101;52\n20220101;20210401;70;MASCULINO;150101;8\n",
    "onset beside death": "dt_sintomas,dt_obito,idade\n20/02/2021,05/03/2021,81\n15/03/2021,31/03/2021,64\n"
    "01/03/2021,20/03/2021,90\n25/03/2021,01/04/2021,70\n",
    "months by name": "fecha,edad\n5 de marzo de 2021,81\n31 de marzo de 2021,64\n20-mar-2021,90\n"
    "1 de abril de 2021,70\n",
    "Japanese": "死亡日,年代,性別\n2021年3月5日,80代,男性\n2021年3月31日,60代,女性\n"
    "2021年3月20日,90歳以上,非公表\n2021年4月1日,70代,男性\n",
    "year, month and day apart": "year,month,day,age\n2021,3,5,81\n2021,3,31,64\n2021,3,20,90\n2021,4,1,70\n",
    "year and week apart": "jaar,week,leeftijd,overleden\n2021,9,80+,1\n2021,10,80+,2\n2021,14,80+,5\n2020,10,80+,7\n",
    "weeks past the twelfth": "year_week,age,deaths\n2021-09,80+,2\n2021-10,80+,1\n2021-14,80+,5\n2021-15,80+,1\n",
    "weeks as six digits": "semaine,age,deces\n202109,80+,2\n202110,80+,1\n202114,80+,5\n202115,80+,1\n",
    "Nordic months": "month,age,deaths\n2021M02,80+,9\n2021M03,80+,3\n2021M04,80+,5\n",
    "a column for each month": "age,Feb 2021,Mar 2021,Apr 2021\n0-79,4,1,2\n80+,9,2,5\n",
    "a column for each week": "age,2021-W09,2021-W10,2021-W14,Total\n0-79,1,0,2,3\n80+,0,2,5,7\n",
    "a column for each age": "Datum,A00-A39,A40-A79,A80+,unbekannt\n2021-03-05,0,0,2,1\n2021-04-05,0,3,5,0\n",
    "Italian, beside the cases": "data,eta,totale,decessi\n2021-03-05,80-89,50,3\n2021-04-05,80-89,70,2\n",
    "unnamed but for the counts": "a,b,deaths\n2021-03-05,40-79,1\n2021-03-05,80+,2\n2021-04-05,40-79,0\n"
    "2021-04-05,80+,1\n",
    "Excel's numbers for dates": "Sterbedatum,Alter\n44260,81\n44286,64\n44275,90\n44287,70\n",
    "born in two digits": "dob,date of death\n17/05/39,05/03/21\n02/01/57,31/03/21\n"
    "09/09/30,20/03/21\n01/01/51,01/04/21\n",
    "a summary under a line list": "date of death,age\n2021-03-05,81\n2021-03-06,64\n2021-03-07,90\n\n"
    "Summary\nsex,count\nMale,2\nFemale,1\n",
    "another breakdown below": "age,deaths\n0-79,1\n80+,2\n\nsex,deaths\nMale,2\nFemale,1\n",
    "breakdowns under headings": "label,deaths\nBy age,\n0-79,1\n80+,2\nBy sex,\nMale,2\nFemale,1\n",
    "French bands by their last year": "cl_age90;dc\n0;3\n"
    + "".join(f"{age};0\n" for age in range(9, 80, 10))
    + "89;1\n90;2\n",
    "weeks over Excel's dates": "Week,9,10,11,12\n\nEnded,44262,44269,44276,44283\n0-79,0,1,0,0\n80+,2,0,0,0\n",
    "a Buddhist year": "วันที่เสียชีวิต,อายุ\n5/3/2564,81\n31/3/2564,64\n20/3/2564,90\n1/4/2564,70\n",
    "seconds since 1970": "t,age\n1614902400,81\n1617148800,64\n1616198400,90\n1617235200,70\n",
    "milliseconds": "DeathDate,age\n1614902400000,81\n1617148800000,64\n1616198400000,90\n1617235200000,70\n",
    "a spreadsheet's months": "period,age,deaths\nFeb-21,80+,9\nMar-21,80+,3\nApr-21,80+,5\n",
    "a spreadsheet's months across": "age,Feb-21,Mar-21,Apr-21\n0-79,4,1,2\n80+,9,2,5\n",
    "ranges of days": "period,age,deaths\n01/03/2021 - 14/03/2021,80+,2\n15/03/2021 - 28/03/2021,80+,1\n"
    "29/03/2021 - 11/04/2021,80+,5\n",
    "day, month and year run together": "DTOBITO,IDADE\n5032021,81\n31032021,64\n20032021,90\n"
    + "".join(f"{day}042021,70\n" for day in range(1, 11)),
    "unnamed year, month and day": "A,M,J,age\n2021,3,5,81\n2021,3,31,64\n2021,3,20,90\n"
    + "".join(f"2021,4,{day},70\n" for day in range(1, 29)),
    "Eurostat's packed factors": "unit,sex,age,geo\\time\t2021W14 \t2021W10 \t2021W09 \n"
    "NR,F,Y_LT80,BE\t4 p\t1 p\t0 \nNR,F,Y_GE80,BE\t9 p\t0 p\t2 \n",
    "age with sex": "date of death,patient\n2021-03-05,81/M\n2021-03-31,64/F\n2021-03-20,90/F\n2021-04-01,70/M\n",
    "years of birth": "date of death,year of birth\n2021-03-05,1940\n2021-03-05,1950\n2021-03-06,1931\n",
    "German categories": "Merkmal;Ausprägung;Todesfälle\nAlter;0-79;1\nAlter;80+;2\n"
    "Geschlecht;männlich;2\nGeschlecht;weiblich;1\n",
}


@pytest.mark.parametrize("case", IN_MARCH)
def test_the_three_deaths_of_march_are_found_with_no_question(case):
    assert totals(beside(PEOPLE, IN_MARCH[case], MARCH)) == (100_000, 3)


@pytest.mark.parametrize(
    ("population", "deaths", "question"),
    [
        (PEOPLE, "a,b,age\n2021-02-20,2021-03-05,81\n2021-03-25,2021-04-01,70\n", ("columns", "date")),
        (PEOPLE, "onset,age\n2021-02-20,81\n2021-03-25,70\n", ("columns", "date")),
        (PEOPLE, "date of death,q\n2021-03-05,81\n2021-03-05,70\n2021-03-06,70\n", ("columns", "age")),
        (PEOPLE, "date,age,deaths\n" + "".join(f"2021-{n:02},80+,{n % 3}\n" for n in range(1, 13)), ("periods", "")),
        (PEOPLE, "year,age\n2020,81\n2021,70\n2021,70\n", ("keep", "year")),
        (PEOPLE, "edad,estado\n81,Fallecido\n30,Leve\n30,Moderado\n", ("keep", "estado")),
        (PEOPLE, "age,Outcome1\n81,FATAL\n30,\n30,\n", ("keep", "Outcome1")),
        (PEOPLE, "age,died\n81,Yes\n30,\n30,\n", ("keep", "died")),
        (PEOPLE, "age,evolucao\n81,O\n30,C\n30,C\n", ("keep", "evolucao")),
        (PEOPLE, "age,class\n81,Confirmed\n70,Discarded\n70,Confirmed\n", ("keep", "class")),
        (PEOPLE, "age,DIAG1\n81,U071\n70,I219\n70,C349\n", ("keep", "DIAG1")),
        (PEOPLE, "age,Alive/Dead\n81,D\n30,A\n30,A\n", ("keep", "Alive/Dead")),
        (PEOPLE, "age,Outcome (2=died)\n81,2\n30,1\n30,1\n", ("keep", "Outcome (2=died)")),
        (PEOPLE, "age,pathogen\n81,SARS-CoV-2\n70,Influenza A\n70,COVID-19\n", ("keep", "pathogen")),
        (PEOPLE, "age,cause\n81,COVID-19\n70,Coronary thrombosis\n70,Coronary thrombosis\n", ("keep", "cause")),
        (PEOPLE, "age,PCR result\n81,Positive\n70,Negative\n70,Positive\n", ("keep", "PCR result")),
        (PEOPLE, "age,COVID-19\n81,Y\n70,N\n70,Y\n", ("keep", "COVID-19")),
        (PEOPLE, "age,Duplicate\n81,\n81,Yes\n70,\n", ("keep", "Duplicate")),
        (
            PEOPLE,
            "data zgonu,wiek,liczba zgłoszonych zgonów\n2021-03-05,81,1\n2021-03-05,81,3\n2021-03-06,70,1\n",
            ("columns", "deaths"),
        ),
        (PEOPLE, "age,deaths,of which COVID-19\n0-79,10,1\n80+,20,2\n", ("columns", "deaths")),
        (PEOPLE, "when,age\n1399/12/15,81\n1400/01/20,70\n", ("keep", "when")),
        (PEOPLE, "when,age\n05-Mar,81\n20-Apr,70\n", ("keep", "when")),
        (
            PEOPLE,
            "season,age,deaths\n2019/20,0-79,4\n2019/20,80+,5\n2020/21,0-79,1\n2020/21,80+,2\n",
            ("keep", "season"),
        ),
        (PEOPLE, "date,deaths in last 7 days\n2021-03-05,9\n2021-03-06,7\n2021-03-07,8\n", ("running_totals", "")),
        (PEOPLE, "id,age,sex\nA1,81,M\nA1,81,M\nA2,70,F\n", ("repeats", "")),
        (PEOPLE, "age,obito\n81,Sim\n30,Não\n30,Não\n", ("keep", "obito")),
        (PEOPLE, "age,2020,2021\n0-79,4,1\n80+,9,2\n", ("columns", "deaths")),
        (PEOPLE, DEATHS + "\nProbable\nage,deaths\n0-39,0\n40-79,2\n80+,7\n", ("keep", "heading")),
        (PEOPLE, "age,male deaths\n0-79,1\n80+,2\n\nage,female deaths\n0-79,3\n80+,4\n", ("table", "")),
        (PEOPLE, "age,total,q\n0-79,900,21\n80+,300,79\n", ("columns", "deaths")),
        (PEOPLE, "region,deaths\nCH,40\nZH,10\nBE,10\nGE,20\n", ("labels", "region.CH")),
        (PEOPLE, "FECHA_DEF,EDAD\n2021-03-05,81\n2021-03-06,70\n9999-99-99,30\n9999-99-99,30\n", ("undated", "")),
        (PEOPLE, DEATHS + DEATHS.partition("\n")[2], ("repeats", "")),
        (PEOPLE, "sex,0-39,40-79,Very old\nmale,1,2,30\nfemale,1,2,20\n", ("labels", "age.Very old")),
        (PEOPLE.replace("000", ""), "age,deaths\n0-79,3\n80+,9\n", ("unit", "")),
        (SEXES, "sex,age,deaths\nM,80+,5\nV,80+,4\n", ("labels", "sex.M")),
        (SEXES.replace("female", "Q"), DEATHS, ("labels", "sex.Q")),
        (REGIONS.replace("North", "Nroth", 1), DEATHS, ("labels", "region.Nroth")),
        (REGIONS.replace("North", "Håbo"), "region,deaths\nHåbo,5\nHabo,4\n", ("labels", "region.Habo")),
        (REGIONS, "region,age\nNorth,80\nNorth County,80\n", ("labels", "region.North County")),
        (REGIONS, "p,q,age\nNorth,South,80\nSouth,South,80\nNorth,North,80\n", ("columns", "region")),
        (crossed("kraj,age,people", "CZ010", "0-79|80+"), "kraj,age\nCZ010,80\nCZ020,80\n", ("keep", "kraj")),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, tuple) else "",
)
def test_what_the_files_leave_open_is_asked_and_no_answer_is_guessed(population, deaths, question):
    found = beside(population, deaths, MARCH)
    assert question in asked(found)
    examples = {each.example for reading in found.readings for each in reading.questions}
    assert examples <= {"", "CZ010", "Sim"}


def test_every_open_question_of_both_files_comes_in_one_run():
    population = crossed("year,age,people", "2019|2020", "0-79|80+")
    found = beside(population, "date,age,deaths\n01/02/2021,0-79,\n03/04/2021,80+,1.234\n")
    assert set(asked(found)) == {("keep", "year"), ("day_first", ""), ("decimal", ""), ("blanks", "")}
    found = beside(REGIONS, "region,age,deaths\nNord,old,1\nSud,young,2\n")
    assert [subject for _, subject in asked(found)] == ["region.Nord", "region.Sud", "age.old", "age.young"]


def test_choosing_a_region_in_either_file_alone_is_questioned():
    deaths = "region,age\nNorth,80\nNorth,80\nSouth,80\n"
    north = {"keep": {"region": ["North"]}}
    for found, file in ((beside(REGIONS, deaths, of_population=north), 1), (beside(REGIONS, deaths, **north), 0)):
        assert (found.readings[file].error.field, found.readings[file].error.example) == ("keep", "North")
    assert totals(beside(REGIONS, deaths, of_population=north, **north)) == (30_000, 2)


@pytest.mark.parametrize(("female", "male"), ["MH", "FH", "KM", "NF", "ЖМ", ("kvinnor", "män"), ("여자", "남자")])
def test_a_sex_is_known_by_the_label_beside_it(female, male):
    (table,) = beside(SEXES, f"q,deaths\n{female},3\n{male},7\n").require()[0].deaths
    assert sums(table, "sex") == {"female": 3, "male": 7}


@pytest.mark.parametrize("names", [("Habo", "Håbo"), ("Nan", "Phrae"), ("NA", "RM"), ("Baltimore", "Baltimore County")])
def test_an_exact_name_wins(names):
    population = crossed("region,age,people", "|".join(names), "0-79|80+")
    (table,) = beside(population, "region,deaths\n{},3\n{},7\nN/A,1\n".format(*names)).require()[0].deaths
    assert sums(table, "region") == {names[0]: 3, names[1]: 7, "?": 1}


def test_deaths_may_name_regions_by_any_code_that_the_population_has():
    population = REGIONS.replace("region", "nuts,region").replace("North", "X1,North").replace("South", "X2,South")
    (table,) = beside(population, "where,deaths\nX1,3\nX2,7\n").require()[0].deaths
    assert sums(table, "region") == {"North": 3, "South": 7}


@pytest.mark.parametrize(
    "deaths",
    [
        "Age (months)\n11\n30\n972\n",
        "edad,unidad\n11,Meses\n30,Meses\n81,Años\n",
        "born,died on\n2020-03-06,2021-03-05\n2018-03-05,2021-03-04\n1940-03-06,2021-03-06\n",
    ],
    ids=["header", "column", "birthdays"],
)
def test_ages_are_completed_years(deaths):
    assert sums(beside(PEOPLE, deaths, MARCH).require()[0].deaths[0], "age") == {"0": 1, "2": 1, "81": 1}


@pytest.mark.parametrize(
    "deaths", ["age,death rate\n0-79,1.5\n80+,20.25\n", "sex,0-79,80+\nmale,1.5,20.2\nfemale,1.1,9.7\n"]
)
def test_rates_are_refused_as_rates(deaths):
    with pytest.raises(InputError, match="holds rates"):
        beside(PEOPLE, deaths).require()


def test_a_gap_in_running_totals_loses_nothing_and_an_early_end_is_named():
    deaths = "age,2021-02-28,2021-03-10,2021-03-20,2021-03-30\n0-79,1,,4,6\n80+,10,15,,\n"
    found = beside(PEOPLE, deaths, MARCH, running_totals=True)
    assert totals(found) == (100_000, 5 + 5)
    assert "80+ end early, on 2021-03-10" in " ".join(note.text for note in found.readings[1].notes)
    assert ("running_totals", "") in asked(beside(PEOPLE, deaths, MARCH, blanks="zero"))


def test_the_account_runs_from_the_files_total_to_what_is_used():
    deaths = (
        "cause,date,age,deaths\nflu,2021-03-05,80+,40\ncovid,2021-03-05,80+,7\ncovid,2021-03-05,0-79,<5\n"
        "covid,2021-03-05,Total,9\ncovid,2021-04-05,80+,2\n"
    )
    account = beside(PEOPLE, deaths, MARCH, keep={"cause": ["covid"]}).readings[1].account
    assert (account.total, account.used, account.suppressed) == (59, 8, 3)
    assert list(account.left_out.values()) == [40, 9, 2]


def test_adding_up_all_rows_does_not_add_their_unmarked_total():
    deaths = "geo,age,deaths\n" + "".join(
        f"{geo},80+,{count}\n" for geo, count in zip("WABC", (60, 10, 20, 30), strict=True)
    )
    assert totals(beside(PEOPLE, deaths, keep={"geo": ["*"]}))[1] == 60


def test_a_header_that_only_mentions_a_day_gives_no_unit():
    assert sums(beside(PEOPLE, "Age on day of death\n81\n").require()[0].deaths[0], "age") == {"81": 1}


def test_an_unused_column_is_named():
    reading = beside(PEOPLE, "age,ward,date of death\n81,B,2021-03-05\n", MARCH).readings[1]
    assert 'Columns that are not used: "ward".' in reading.remarks


def test_a_workbooks_error_cell_is_refused_wherever_it_is_used():
    for cell in ("A3", "B3"):
        book, saved = openpyxl.Workbook(), io.BytesIO()
        for row in (["age", "deaths"], ["0-79", 4], ["80+", 9]):
            book.active.append(row)
        book.active[cell] = "#DIV/0!"
        book.save(saved)
        with pytest.raises(InputError, match=r'row 3, .*"#DIV/0!" is a spreadsheet'):
            beside(PEOPLE, saved.getvalue()).require()


@pytest.mark.parametrize(
    "deaths",
    [
        "date of death,age,doses\n2021-03-05,81,1 dose\n2021-03-06,64,2 doses\n2021-03-07,90,2 doses\n",
        "date of death,age,outcome\n2021-03-05,81,Died\n2021-03-06,64,\n2021-03-07,90,\n",
        "age,sex,facility id\n81,M,H1\n64,F,H1\n90,M,H2\n",
        "age,code\n81,U071\n64,U072\n90,U071\n",
        "age,disease\n81,COVID-19\n64,Covid\n90,SARS-CoV-2\n",
        "age,HIV test,COVID vaccine\n81,Negative,Y\n64,Positive,N\n90,Negative,N\n",
        "date of death,age,number of days to death\n2021-03-05,81,1\n2021-03-05,81,1\n2021-03-07,90,4\n",
        "age\n0\n0\n4\n",
        "date,age,deaths within 7 days of a test\n2021-03-05,80+,2\n2021-03-06,80+,0\n2021-03-07,80+,1\n",
    ],
)
def test_columns_that_only_resemble_a_trap_draw_no_question(deaths):
    assert totals(beside(PEOPLE, deaths, MARCH)) == (100_000, 3)


def test_a_person_with_several_rows_counts_once_when_the_user_says_so():
    deaths = "patient id,age,sex,condition\nA1,81,M,gout\nA1,81,M,asthma\nA2,81,M,gout\nA3,70,F,gout\n"
    assert [totals(beside(PEOPLE, deaths, MARCH, repeats=said))[1] for said in ("once", "add")] == [3, 4]


def test_numbered_age_bands_are_not_taken_for_children():
    deaths = "age group,deaths\n1,1\n2,20\n3,79\n"
    assert asked(beside(PEOPLE, deaths, MARCH)) == [("labels", f"age.{code}") for code in "123"]
    found = beside(PEOPLE, deaths, MARCH, labels={"age": {"1": "0-39", "2": "40-79", "3": "80+"}})
    assert sums(found.require()[0].deaths[0], "age") == {"0-39": 1, "40-79": 20, "80+": 79}


def test_running_totals_are_noticed_despite_one_great_fall():
    days = [f"2021-03-{day:02},{2 * day}\n" for day in range(2, 31)]
    assert asked(beside(PEOPLE, "date,deaths\n2021-03-01,60\n" + "".join(days), MARCH)) == [("running_totals", "")]


@pytest.mark.parametrize(
    ("label", "counts", "deaths"),
    [("Ever vaccinated", (3, 12, 30), 100), ("of which boosted", (1, 2, 4), 100), ("Three doses", (3, 12, 29), 144)],
)
def test_adding_up_all_rows_leaves_out_those_that_others_hold(label, counts, deaths):
    by_status = {"None": (1, 14, 40), "One dose": (2, 4, 10), "Two doses": (1, 8, 20), label: counts}
    rows = [
        f"{status},{age},{count}\n"
        for status, each in by_status.items()
        for age, count in zip(("0-39", "40-79", "80+"), each, strict=True)
    ]
    found = beside(PEOPLE, "vaccine,age,deaths\n" + "".join(rows), MARCH, keep={"vaccine": ["*"]})
    assert totals(found) == (100_000, deaths)


def test_a_population_of_shares_is_refused():
    with pytest.raises(InputError, match="seem to be shares"):
        beside("age,people\n0-39,50.2\n40-79,39.5\n80+,10.3\n", "age,deaths\n0+,1\n").require()
