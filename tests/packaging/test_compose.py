"""A setting that compose.yaml forgot would be dropped without a word, and could leave a site open."""

import re

import yaml

from tests.support.deployments import ROOT

NAMES = r"\bVAXDASH_[A-Z_]*[A-Z]\b"
NOT_FROM_THE_ENVIRONMENT = {"VAXDASH_WORK_SLOTS"}


def settings_in_the_source():
    source = "".join(path.read_text("utf-8") for path in [ROOT / "gunicorn.conf.py", *ROOT.glob("vaxdash/**/*.py")])
    short = re.findall(r'\b(?:switch\(|given\.get\(|given\[)"([A-Z_]+)"', source)
    others = re.findall(r'\b(?:environ\.get\(|environ\[|getenv\()"(WEB_[A-Z_]+)"', source)
    return {*re.findall(NAMES, source), *others, *(f"VAXDASH_{name}" for name in short)} - NOT_FROM_THE_ENVIRONMENT


def test_every_setting_is_passed_on_or_fixed_by_the_image():
    listed = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["vaxdash"]["environment"]
    fixed = re.findall(f"({NAMES})=", (ROOT / "Dockerfile").read_text())
    assert {*fixed, *(entry.partition("=")[0] for entry in listed)} == settings_in_the_source()


def test_every_setting_is_in_the_manual():
    manual = (ROOT / "docs/deployment.md").read_text("utf-8")
    assert [name for name in settings_in_the_source() if f"`{name}`" not in manual] == []
