"""The files of a briefing, from the command and from the server."""

import errno
import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from tests.support import briefings, tidy_tables
from tests.support.briefings import AWKWARD_NAME, AWKWARD_REGIONS, page_texts, read_csv
from vaxdash import InputError, Scenario, __version__, read_scenario
from vaxdash.report import Briefing, briefing
from vaxdash.report.paper.pages import print_pages
from vaxdash.storage.store import save_upload
from vaxdash.web.app import create_app
from vaxdash.web.settings import Settings


@pytest.fixture(scope="module")
def awkward():
    return briefing(Scenario(jurisdiction=briefings.awkward(), draws=100))


@pytest.fixture
def client():
    return create_app(Settings(base_path="/tools/vax")).server.test_client()


def test_the_pdf_stands_alone(awkward):
    first, *rest = page_texts(awkward.files["briefing.pdf"])
    content, rest = awkward.content, " ".join(rest)
    for text in (
        AWKWARD_NAME,
        *content.answer.splitlines(),
        "95% interval",
        "Lottery",
        "With only 100 draws",
        "not a forecast",
    ):
        assert text in first
    for text in ("Who gets the doses", "Is it fair?", "Assumptions and limits", __version__, awkward.link):
        assert text in rest
    last = PdfReader(io.BytesIO(awkward.files["briefing.pdf"])).pages[-1]
    assert {note.get_object()["/A"]["/URI"] for note in last["/Annots"]} == {awkward.link}


def test_every_page_is_also_an_image(awkward):
    images = [Image.open(io.BytesIO(data)) for name, data in awkward.files.items() if name.endswith(".png")]
    assert len(images) == len(page_texts(awkward.files["briefing.pdf"]))
    assert all(image.width > 1200 and image.convert("L").getextrema()[0] < 60 for image in images)


def test_names_and_age_bands_stay_text_in_the_tables(awkward):
    formula, *others = AWKWARD_REGIONS.values()
    assert set(read_csv(awkward.files["allocation-list.csv"])["region"]) == {f"'{formula}", *others}
    assert "20–39" in set(read_csv(awkward.files["allocation-by-age.csv"])["age"])
    book = openpyxl.load_workbook(io.BytesIO(awkward.files["tables.xlsx"]))
    assert book.sheetnames == ["about", *awkward.tables]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "b"}
    assert {formula, *others} < {cell.value for cell in book["regions"]["A"]}
    assert {"value", "unit", "source", "status"} < {cell.value for cell in book["parameters"][1]}


def test_the_command_writes_a_folder_and_overwrites_only_when_asked(cli, tmp_path, awkward, monkeypatch):
    monkeypatch.setattr(Briefing, "files", awkward.files)
    folder = tmp_path / "new" / "folder"
    command = ("report", "--jurisdiction", "awkward", "--draws", "100", "--out", folder)
    finished = cli(*command)
    assert sorted(finished.out.splitlines()) == sorted(map(str, folder.iterdir()))
    assert "100 draws" in finished.err
    assert read_scenario(folder / "scenario.json").draws == 100

    for name in ("briefing.pdf", "minutes.txt", "briefing-page-40.png"):
        (folder / name).write_text("mine")
    refused = cli(*command)
    assert (refused.code, (folder / "briefing.pdf").read_text()) == (2, "mine")
    assert "--overwrite" in refused.err
    assert cli(*command, "--overwrite").code == 0
    assert (folder / "briefing.pdf").read_bytes().startswith(b"%PDF")
    assert {path.name for path in folder.iterdir()} == {*awkward.files, "minutes.txt"}


def test_one_file_in_the_way_stops_every_file(awkward, tmp_path):
    (tmp_path / "regions.csv").write_text("mine")
    with pytest.raises(InputError, match=r"already has regions\.csv"):
        awkward.write(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(InputError, match="it is a file"):
        awkward.write(tmp_path / "regions.csv")


def test_a_full_disk_leaves_the_earlier_briefing(awkward, tmp_path, monkeypatch):
    (tmp_path / "briefing.pdf").write_text("earlier")
    flushed = []

    def until_full(descriptor):
        flushed.append(descriptor)
        if len(flushed) == 5:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", until_full)
    with pytest.raises(InputError, match="No space left"):
        awkward.write(tmp_path, overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_threads_draw_the_same_page(awkward):
    content = replace(awkward.content, sections=[])
    with ThreadPoolExecutor(2) as pool:
        (_, images), (_, others) = pool.map(print_pages, [content, content])
    assert images == others


def test_the_server_links_under_its_sub_path_and_never_prints_a_delete_token(client):
    upload = save_upload(tidy_tables.build())
    query = f"?v=1&jurisdiction={upload.id}&quota=0&token={upload.delete_token}&pinned={upload.delete_token}"
    answer = client.post("/tools/vax/briefing/prioritize", json={"query": query, "origin": "https://health.example"})
    archive = zipfile.ZipFile(io.BytesIO(answer.data))
    book = zipfile.ZipFile(io.BytesIO(archive.read("tables.xlsx")))
    contents = [each.read(name) for each in (archive, book) for name in each.namelist()]
    contents.append("".join(page_texts(archive.read("briefing.pdf"))).replace(" ", "").encode())
    assert b"https://health.example/tools/vax/?v=1&quota=0" in archive.read("README.txt")
    assert not any(upload.delete_token.encode() in content for content in contents)


@pytest.mark.parametrize(
    ("page", "body", "said"),
    [
        ("prioritize", {"query": "efficacy=7"}, "Correct this first"),
        ("prioritize", {"query": "jurisdiction=atlantis"}, "atlantis"),
        ("prioritize", {"query": "strategy=tiers"}, "needs written tiers"),
        ("prioritize", {"origin": "javascript:1"}, "dashboard's address"),
        ("prioritize", {"query": 5}, "query"),
        ("prioritize", [], "object"),
        ("value", {"query": "price=-1"}, "price"),
        ("impact", {"query": "data=own"}, "Uploads are turned off"),
        ("impact", {"files": [{"name": "a.csv", "data": ""}]}, "Uploads are turned off"),
        ("impact", {"query": "data=example&draws=10000"}, "draws"),
        ("impact", {"query": "lag_months=5"}, "weekly counts"),
    ],
)
def test_the_server_refuses_what_it_cannot_brief_on(client, page, body, said):
    answer = client.post(f"/tools/vax/briefing/{page}", json=body)
    assert answer.status_code == 422
    assert said in answer.json["error"]
