"""The page "Your data"."""

import json

import pandas as pd
import pytest
from playwright.sync_api import expect

from creditnet.experiments import market_risk, sample_path, stress, warn

SLOW = {"timeout": 240_000}  # the first job starts a worker, and compiles
NAME = "<img src=x onerror=alert(1)>{{ 6 * 7 }}"
LOANS = f"creditor;debtor;amount\nA;B;5\nA;{NAME};4,0\nB;A;4\nB;{NAME};10\nB;{NAME};2\n"
BANKS = f"id,equity\nA,10\nB,20\n{NAME},10\n"


@pytest.fixture
def page(tab):
    tab.button("Your data").click()
    return tab.page


def choose(page, label, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    page.get_by_label(f"{label} file", exact=True).set_input_files(file)


def drop(target, name, text):
    files = target.page.evaluate_handle(
        "([name, text]) => { const d = new DataTransfer(); d.items.add(new File([text], name));"
        "return d }",
        [name, text],
    )
    target.dispatch_event("drop", {"dataTransfer": files})


def first_row(page):
    return page.get_by_role("table", name="Result").locator("tbody tr").first.locator("td")


def download(tab, label):
    with tab.page.expect_download() as started:
        tab.button(label).click()
    return started.value.path()


def test_dropped_files_give_a_result_in_which_names_stay_text(tab, page):
    drop(page.locator(".cn-drop").first, "<b>loans.csv", LOANS)
    expect(page.get_by_role("alert")).to_contain_text("needs a table of banks", **SLOW)
    drop(page.locator(".cn-report").first, "banks.csv", BANKS.replace(NAME, "C"))  # beside the box
    expect(page.get_by_role("alert")).to_contain_text(f"<b>loans.csv, row 3: bank '{NAME}'")
    padded = BANKS.replace("\nB", "\n" * 1_200_000 + "B").encode("utf-16")  # in three pieces
    choose(page, "Banks", "banks.txt", padded)
    expect(first_row(page)).to_have_text([NAME, "0.572222"], **SLOW)
    expect(page.get_by_role("region", name="Notices")).to_contain_text("summed 1 repeated")
    assert page.locator("img[src=x]").count() == 0
    picture = page.locator(".cn-findings img:visible")
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0

    page.get_by_role("combobox", name="Method").select_option("cascade")
    page.get_by_role("textbox", name="Shock").fill(NAME)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=2)).to_contain_text(f"cascade: {NAME} loses", **SLOW)
    assert pd.read_csv(download(tab, "CSV"))["loss"].tolist() == [1, 0.4, 0.6]

    tab.button("Remove the Exposures file").click()
    expect(page.get_by_text("Drop a table of interbank loans")).to_be_visible()


def test_each_sample_gives_its_functions_result_behind_the_live_view(tab, page):
    tab.button("Use the made-up sample").click()
    tab.button("Live").click()
    tab.play_to(303)
    tab.button("Your data").click()
    expect(first_row(page).first).to_have_text("Oak", **SLOW)

    tab.button("Warning").click()
    expect(page.get_by_text("Does a series warn")).to_be_visible()
    tab.button("Use the made-up sample").click()
    expect(first_row(page).first).to_have_text("credit_growth", **SLOW)
    found = json.loads(download(tab, "JSON").read_text("utf-8"))
    assert found["coefficients"] == pytest.approx(warn(sample_path("panel")).values["coefficients"])

    tab.button("Market").click()
    expect(page.get_by_text("Who falls with the market")).to_be_visible()
    tab.button("Use the made-up sample").click()
    expect(page.get_by_role("columnheader", name="srisk")).to_be_visible(**SLOW)
    expected = market_risk(sample_path("returns"), banks=sample_path("institutions")).table
    assert pd.read_csv(download(tab, "CSV"))["srisk"].tolist() == pytest.approx(
        list(expected["srisk"]), rel=1e-3
    )
    assert page.locator(".cn-page").evaluate("page => page.scrollHeight <= page.clientHeight")

    tab.button("Stress").click()
    expect(first_row(page).first).to_have_text("Oak")
    choose(page, "Exposures", "mine.csv", LOANS.encode())  # the sample's banks go with it
    expect(page.get_by_role("alert")).to_contain_text("needs a table of banks")


def test_banks_and_firms_from_the_sample_and_from_files(tab, page):
    tab.button("Firms").click()
    expect(page.get_by_text("What if firms fail?")).to_be_visible()
    tab.button("Use the made-up sample").click()
    expect(page.get_by_role("columnheader", name="kind")).to_be_visible(**SLOW)
    loans, banks, firms, among = map(sample_path, ("loans", "banks", "firms", "exposures"))
    expected = stress(loans, banks, firms=firms, interbank=among).table["score"]
    assert pd.read_csv(download(tab, "CSV"))["score"].tolist() == pytest.approx(list(expected))

    choose(page, "Loans to firms", "mine.csv", f"bank,firm,amount\nA,{NAME},4".encode())
    expect(page.get_by_role("alert")).to_contain_text("needs a table of firms", **SLOW)
    choose(page, "Firms", "firms.csv", f"id,equity\n{NAME},10".encode())
    expect(page.get_by_role("alert")).to_contain_text("needs a table of banks", **SLOW)
    choose(page, "Their banks", "banks.csv", b"id,equity\nA,10")
    expect(first_row(page)).to_have_text([NAME, "firm", "0.2"], **SLOW)
    assert page.locator("img[src=x]").count() == 0


def test_too_large_a_file_is_refused_in_the_browser(page, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(25_000_001)
    page.get_by_label("Exposures file", exact=True).set_input_files(file.name)
    expect(page.get_by_role("alert")).to_contain_text("larger than the page's limit of 25 MB")


@pytest.mark.parametrize(("width", "rows"), [(1366, 1), (1024, 2), (768, 2)])
def test_the_toolbar_fits(open_tab, width, rows):
    tab = open_tab(width=width)
    tab.click("Fork")
    assert tab.page.locator(".cn-toolbar").bounding_box()["height"] < 25 + 36 * rows
