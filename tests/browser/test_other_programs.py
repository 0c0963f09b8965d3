"""The first screen in Firefox, and the workbook in LibreOffice. Each test is skipped where its program is missing."""

import os
import shutil
import subprocess
import zipfile

import pandas as pd
import pytest
from PIL import Image

import vaxdash
from tests.support.browsers import SETTLED
from tests.support.firefox import PROGRAM, firefox, wait_for
from vaxdash.phrases import count

pytestmark = pytest.mark.browser

KENYA = vaxdash.Scenario(jurisdiction="ken", disease="flu-1918", quota=3_000_000, strategy="recommended")


def need(program, name):
    if program is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")


def test_firefox_shows_the_first_screen_and_saves_its_files_which_libreoffice_opens(site, tmp_path):
    need(PROGRAM, "Firefox")
    deaths = vaxdash.compare(KENYA).set_index(["strategy", "outcome"])["averted"]["recommended", "deaths"]
    with firefox(tmp_path / "profile", tmp_path) as browser:
        browser.call("Navigate", url=f"{site}/?jurisdiction=ken&disease=flu-1918&quota=2990000")
        wait_for(lambda: browser.evaluate(f"Boolean(({SETTLED})())"))
        browser.call("ElementSendKeys", id=browser.element("#quota-box"), text="\ue009a\ue0003000000\ue007")
        wait_for(lambda: browser.evaluate("document.querySelector('#deaths-averted').textContent") == count(deaths))
        assert browser.evaluate("document.querySelector('#plan').innerText").startswith("Health workers")
        assert browser.evaluate("document.querySelectorAll('#allocation svg rect').length") > 20
        for button in ("#strategies [aria-label^=CSV]", "#allocation [aria-label^=PNG]", "#briefing"):
            browser.call("ElementClick", id=browser.element(button))
        saved = {
            kind: wait_for(
                lambda kind=kind: (
                    not any(tmp_path.glob("*.part"))
                    and [path for path in tmp_path.glob(f"*.{kind}") if path.stat().st_size]
                )
            )[0]
            for kind in ("csv", "png", "zip")
        }
    assert "recommended" in pd.read_csv(saved["csv"])["strategy"].tolist() and Image.open(saved["png"]).width > 1000

    need(office := shutil.which("soffice"), "LibreOffice")
    with zipfile.ZipFile(saved["zip"]) as briefing:
        workbook = briefing.extract(next(name for name in briefing.namelist() if name.endswith(".xlsx")), tmp_path)
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"
    settings = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    subprocess.run(
        [office, settings, "--headless", "--convert-to", every_sheet, "--outdir", tmp_path / "sheets", workbook],
        check=True,
        capture_output=True,
        timeout=120,
    )
    (listed,) = (tmp_path / "sheets").glob("*allocation?list.csv")
    assert pd.read_csv(listed, thousands=",")["people"].sum() == 3_000_000
