"""Typing a group, and taking the announcement away."""

from tests.support.browsers import download, settle, visit

NAME = "<b>Dialysis</b>, stage 5"


def type_into(page, selector, text):
    page.fill(selector, text)
    page.press(selector, "Enter")
    settle(page)


def test_a_typed_group_goes_first_keeps_its_name_and_is_refused_beside_its_boxes(site, page):
    visit(page, f"{site}/?jurisdiction=ken")
    page.get_by_text("Aim and priorities").click()
    page.get_by_role("button", name="Add a group of your own").click()
    page.get_by_label("Goes first", exact=True).check()
    type_into(page, "#own-group-1-name", NAME)
    type_into(page, "#own-group-1-ages", "20+")
    type_into(page, "#own-group-1-people", "12000")
    assert f"{NAME}: 12,000" in " ".join(page.inner_text("#plan").split())
    type_into(page, "#own-group-1-ages", "100+")
    assert "Make it smaller, or widen its ages" in page.inner_text("#own-groups-problem")
    assert page.input_value("#own-group-1-people").replace(",", "") == "12000"


def test_the_announcement_changes_language_and_is_saved(site, page):
    visit(page, f"{site}/?jurisdiction=sen&view=announce")
    page.select_option("#language", "fr")
    page.get_by_text("Sénégal · Grippe saisonnière").wait_for()
    assert download(page, page.get_by_role("button", name="Save as PDF")).startswith(b"%PDF")
