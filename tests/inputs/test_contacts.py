import json

import numpy as np
import pytest

import vaxdash
from vaxdash.errors import InputError
from vaxdash.intake.contacts import read_contacts
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.reading import InputFile
from vaxdash.places.contacts import contacts_of
from vaxdash.storage.catalog import load_jurisdiction

AGES = ("0-19", "20-64", "65+")
MATRIX = ((9.5, 4.0, 0.25), (3.0, 7.5, 0.5), (1.0, 2.5, 1.5))
SQUARE = "age,0-19,20-64,65+\n0-19,9.5,4,0.25\n20-64,3,7.5,0.5\n65+,1,2.5,1.5\n"


def long(header, labels=AGES, more=("",), share=1):
    rows = [
        f"{own},{other},{MATRIX[row][column] * share}{extra}"
        for extra in more
        for column, other in enumerate(labels)
        for row, own in enumerate(labels)
    ]
    return "\n".join([header, *rows])


def read(text, **said):
    return read_contacts(InputFile("contacts", "contacts.csv", text.encode(), Corrections(**said)))[0]


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        SQUARE.replace(",", ";").replace(".", ","),
        SQUARE.removeprefix("age"),
        "0-19,20-64,65+\n9.5,4,0.25\n3,7.5,0.5\n1,2.5,1.5\n",
        "age,65+,0-19,20-64,Total\n65+,1.5,1,2.5,5\n0-19,0.25,9.5,4,13.75\n20-64,0.5,3,7.5,11\n",
        long("age,contact_age,contacts"),
        long("participant,contact age,mean", ("0", "20", "65")),
        long("age.group,contact.age.group,contacts", ('"[0,20)"', '"[20,65)"', '"[65,Inf)"')),
    ],
    ids=["square", "semicolons", "no corner", "no row labels", "unsorted", "long", "limits", "intervals"],
)
def test_every_shape_gives_the_same_matrix(text):
    table = read(text)
    assert (table.ages, table.contacts) == (AGES, MATRIX)


def test_it_asks_whose_age_is_whose_and_which_matrix():
    with pytest.raises(InputError, match="age of the people met"):
        read(long("a,b,n"))
    assert read(long("a,b,n"), columns={"a": "contact_age"}).contacts == tuple(zip(*MATRIX, strict=True))
    by_setting = long("age,contact_age,contacts,setting", more=(",home", ",work"), share=0.5)
    with pytest.raises(InputError, match="several matrices"):
        read(by_setting)
    assert read(by_setting, keep={"setting": ["home", "work"]}).contacts == MATRIX


@pytest.mark.parametrize(
    "text, said",
    [
        (long("age,contact_age,contacts").rpartition("\n")[0], "65. with 65."),
        (SQUARE.replace("7.5", "-7.5"), "negative"),
        (SQUARE.replace("0-19", "5-19"), "start at 0"),
        (SQUARE + "65+,1,1,1\n", "twice"),
        ("region,people\nNorth,5\n", "not a table of contacts"),
    ],
)
def test_a_faulty_matrix_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_single_years_are_joined_so_that_a_person_keeps_their_contacts():
    table = read("\n".join(["age,contact_age,contacts", *(f"{a},{b},0.1" for a in range(85) for b in range(85))]))
    assert table.ages[-2:] == ("75-79", "80+")
    np.testing.assert_allclose(table.contacts, 0.5)


def test_a_matrix_that_is_turned_round_draws_a_warning():
    """Mixing in proportion to numbers is reciprocal, and Niger's ages are very uneven."""
    place = load_jurisdiction("ner").place
    table = read("age,0-19,20-64,65+\n" + "".join(f"{age},5.7,4,0.3\n" for age in AGES))
    turned = table.model_copy(update={"contacts": tuple(zip(*table.contacts, strict=True))})
    assert [contacts_of(place, each).looks_transposed for each in (table, turned)] == [False, True]


def test_the_flag_the_command_and_python_agree(cli, tmp_path):
    (path := tmp_path / "contacts.csv").write_text(SQUARE)
    assert json.loads(cli("contacts", path).out) == {"ages": list(AGES), "contacts": [list(row) for row in MATRIX]}
    scenario = vaxdash.Scenario(jurisdiction="ken", transmission=True, draws=1)
    flags = ("--jurisdiction", "ken", "--transmission", "--draws", 1, "--contacts", path, "--format", "json")
    own = vaxdash.compare(scenario.replace(contacts=read(SQUARE)))["averted"].tolist()
    assert [row["averted"] for row in json.loads(cli("compare", *flags).out)] == own
    assert own != vaxdash.compare(scenario)["averted"].tolist()


@pytest.mark.parametrize(("first", "prefix"), [(0, ""), (1, "V")])
def test_sixteen_numbered_bands_are_asked_about_and_not_read_as_single_years(first, prefix):
    numbers = range(first, first + 16)
    text = "\n".join([",".join(["", *(f"{prefix}{at}" for at in numbers)]), *(f"{at}" + ",0.5" * 16 for at in numbers)])
    with pytest.raises(InputError, match="seem to number bands"):
        read(text)
    assert read(text, ages=f"fives_from_{first}").ages == (*(f"{low}-{low + 4}" for low in range(0, 75, 5)), "75+")


def test_a_matrix_can_be_said_to_be_turned_round_or_per_head():
    assert read(SQUARE, matrix="columns").contacts == tuple(zip(*MATRIX, strict=True))
    place = load_jurisdiction("ner").place
    by_band = place.population.people.sum(axis=(0, 2, 3, 4))
    people = np.array([by_band[:4].sum(), by_band[4:13].sum(), by_band[13:].sum()])
    rows = (",".join(map(str, [age, *row])) for age, row in zip(AGES, np.array(MATRIX) / people, strict=True))
    per_head = "\n".join(["age,0-19,20-64,65+", *rows])
    with pytest.raises(InputError, match="Say what its numbers are"):
        read(per_head)
    found, expected = (contacts_of(place, table).totals for table in (read(per_head, matrix="per_head"), read(SQUARE)))
    np.testing.assert_allclose(found, expected, rtol=1e-3)
