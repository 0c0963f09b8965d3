"""Real files that the reader was not written for: the choices that each needs, and its publisher's totals."""

from dataclasses import dataclass

FOLDER = "data/as-published/agencies-2"
JAPAN = b"age,people\n0-64,90000000\n65+,36000000\n"


@dataclass(frozen=True)
class Agency:
    name: str
    flags: str
    people: int
    regions: int
    deaths: int = 0
    window: tuple[str, ...] = ()
    has_people: bool = True


AGENCIES = [
    Agency("c13.xls", "--label 'age.Age not stated=leave-out'", 1_206_365_175, 35),
    Agency(
        "ch.csv.gz", "--where population:datum_dboardformated=2021-26 --column deaths=entries", 8_644_780, 27, 10_370
    ),
    Agency("statcan.csv.gz", "--column people=2025", 41_651_653, 1),
    Agency("acs.csv.gz", "--label 'region.United States=leave-out' --repeats add", 2_696_388, 680),
    Agency("sle_adm3.csv.gz", "", 7_907_309, 167),
    Agency("sle.xlsx", "--sheet sle_admpop_adm2_2020", 7_907_309, 14),
    Agency("caf_adm2.csv.gz", "--repeats add", 4_953_012, 72),
    Agency("eth_adm1.csv.gz", "", 102_536_645, 13),
    Agency("cod_adm1.csv.gz", "--label age.adulte=20-59 --label age.agee=60+", 103_273_769, 26),
    Agency("scot.csv.gz", "--where Year=2018 --column region=HB2014", 5_438_100, 14),
    Agency("demo_pjan.csv.gz", "--where GEO=Italy --label 'age.Open-ended age class=100+'", 60_359_546, 1),
    Agency("be.csv.gz", "", 11_431_406, 1),
    Agency(
        "at.csv.gz",
        "--column people=AnzEinwohner --column deaths=AnzahlTot",
        *(8_901_064, 9, 6_257, ("2020-02-01", "2020-12-31")),
    ),
    Agency(
        "jp_pref.csv.gz",
        "--blanks zero --rows running-totals",
        *(126_000_000, 1, 2_501, ("2020-11-15", "2021-01-15")),
        has_people=False,
    ),
]
