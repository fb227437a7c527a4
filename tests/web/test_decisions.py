"""The analyst's last word, in a real browser."""

import pytest

from tests.web.conftest import check, column, downloaded, example


def open_peak(page, place):
    page.locator(".opener").nth(place).click()


def decide_four(page):
    example(page)
    page.click(".peaks tbody:has-text('instead of linalyl acetate') .opener")
    page.click(".hit:has(strong:text-is('linalyl acetate')) >> text=Choose")
    open_peak(page, 0)
    page.fill(".decide input", "nonanal")
    page.keyboard.press("Enter")
    assert "rejected" in page.inner_text(".hit:has(.typed)")
    page.click(".typed")
    open_peak(page, 1)
    page.click("text=Mark as unknown")
    open_peak(page, 2)
    page.click("text=Mark as background")
    open_peak(page, 2)


def decided_rows(page):
    """A search also finds background."""
    page.fill("[type=search]", ".")
    return [" ".join(row.split()) for row in column(page, ".peak:has(.analyst)")]


@pytest.mark.parametrize("label", ["Download xlsx", "CSV"])
def test_a_downloaded_table_restores_the_decisions(page, tmp_path, label):
    decide_four(page)
    before = decided_rows(page)
    assert len(before) == 4 and "nonanal" in before[0] and "Background" in before[2]
    table = downloaded(page, label, tmp_path)

    page.reload()
    page.wait_for_selector("body[data-ready]")
    page.set_input_files("#hits-file", table)
    check(page)
    assert decided_rows(page) == before
    open_peak(page, 0)
    page.click("text=Undo my decision")
    assert column(page, ".peak .name strong")[0] == "1-hexanol"


def test_the_downloaded_page_shows_them(page, tmp_path):
    decide_four(page)
    report = downloaded(page, "As a page", tmp_path)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(report.as_uri())
    assert len(decided_rows(page)) == 4


def test_they_outlive_a_change_of_column_and_are_not_dropped_unasked(page):
    decide_four(page)
    page.fill("#hits-phase", "DB-1")
    page.click("text=Update it")
    page.wait_for_selector(".subject:has-text('DB-1')")
    assert len(decided_rows(page)) == 4

    page.set_input_files("#hits-file", {"name": "b.csv", "mimeType": "text/csv", "buffer": b"rt,name\n9,linalool\n"})
    with page.expect_event("dialog") as asked:
        page.click("text=Check hits", no_wait_after=True)
    assert "have not been downloaded" in asked.value.message
    asked.value.dismiss()
    assert len(decided_rows(page)) == 4
