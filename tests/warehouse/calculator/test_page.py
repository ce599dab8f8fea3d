"""The calculator in a real browser."""

import pytest

from tests.calculator_page import SHOWN, assert_same, compare_on_random_tariffs, go_to, opened
from tests.chromium import LAPTOP, PHONE
from warehouse import run_scenario
from warehouse.calculator.page import write_calculator
from warehouse.storage.database import attach


@pytest.fixture
def page(browser, written):
    with opened(browser, written[0]) as page:
        yield page


def test_its_numbers_are_those_of_run_scenario_from_every_starting_point(page, db):
    starts = page.eval_on_selector_all("#start option", "all => all.map((each) => each.value)")
    assert {"", "us-tariffs", "reviewed", "since-april", "less-uniform", "dear-imports"} < {*starts}
    compare_on_random_tariffs(page, db, starts)


def test_a_starting_point_alone_is_the_stored_scenario(page, db):
    go_to(page, "")
    page.select_option("#start", "since-april")
    page.evaluate("document.querySelectorAll('.more input').forEach((box) => box.click())")
    assert_same(run_scenario("since-april", db=db), page.evaluate(SHOWN))
    assert "differences from the baseline" in page.inner_text("#cautions")
    assert "rates of 2019-06-01" in page.text_content(".label")
    page.select_option("#start", "reviewed")
    for caution in ("reviewed up to 2019-07-01", "changes since 2019-04-01"):
        assert caution in page.inner_text("#cautions")


def test_a_named_start_brings_its_years(browser, db, tmp_path):
    write_calculator(db, tmp_path / "2018.html", ["tariffs-2018"])
    with opened(browser, tmp_path / "2018.html") as page:
        assert "tariffs-2018" in page.inner_text("h1")
        assert page.locator("#start option").all_inner_texts() == ["No tariffs", "tariffs-2018"]
        assert "imports of 2017" in page.text_content(".label")
        compare_on_random_tariffs(page, db, ["", "tariffs-2018"], trade_year=2017)


def test_a_thin_warehouse_gives_a_page_that_says_what_it_lacks(browser, project, tmp_path):
    with attach(project.db, read_only=False) as connection:
        connection.execute("""
            drop table core.household_share;
            drop table core.hts_description;
            update core.trade_coverage set is_partial = true
        """)
    write_calculator(project.db, tmp_path / "thin.html", ["uniform-10"])
    with opened(browser, tmp_path / "thin.html") as page:
        compare_on_random_tariffs(page, project.db, [""])
        assert "Partial trade data" in page.inner_text("#cautions")
        assert "Dollars per household are missing" in page.inner_text("body")
        page.fill("[name=on]", "vehicle")
        assert "Such as" in page.inner_text("[role=option]")


def test_products_are_found_by_words(page):
    go_to(page, "", ("10", "all", ""))
    page.fill("[name=on]", "85, car")
    page.click("[role=option]")
    assert page.input_value("[name=on]") == "85, 8703"
    assert "8703 Cars" in page.inner_text(".products")
    assert not page.is_visible("[role=listbox]")


def test_by_keyboard_alone_and_what_it_saves(browser, page, db, tmp_path):
    go_to(page, "")
    assert "leaves consumer prices unchanged" in page.inner_text("h1")
    keys = page.keyboard
    keys.press("Tab")
    keys.press("Tab")
    keys.press("Enter")
    keys.type("25")
    keys.press("Tab")
    keys.type("Mex")
    keys.press("Tab")
    keys.type("87")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        keys.press(key)
    assert page.url.endswith("#start=&rate=25&from=Mexico&on=8703")
    assert page.inner_text("h1").startswith(
        "A tariff of 25% on the chosen goods from Mexico raises"
    )
    for button in ("#save-file", "#save-page"):
        with page.expect_download() as saving:
            page.press(button, "Enter")
        saving.value.save_as(tmp_path / saving.value.suggested_filename)
    shown = page.evaluate(SHOWN)
    summary = run_scenario(tmp_path / "my-tariffs.toml", db=db).summary
    headline = [row["total_pp"] for row in summary if row["scope"] == "headline"]
    assert shown["h1"] == pytest.approx(headline)
    assert f"by {headline[0]:.3f} to {headline[1]:.3f} percentage" in page.inner_text("h1")
    with opened(browser, tmp_path / "my-tariffs.html") as copy:
        assert copy.evaluate(SHOWN) == shown
    page.reload()
    page.wait_for_selector("h1:not(:empty)")
    assert page.evaluate(SHOWN) == shown
    page.press("fieldset button", "Enter")
    assert page.evaluate("document.activeElement.id") == "add"
    assert page.url.endswith("#start=")


def test_what_it_cannot_read_is_not_counted_and_it_says_so(page):
    good = ("-10", "all", "")
    go_to(page, "", good)
    expected = page.evaluate(SHOWN)
    faults = {
        ("", "all", ""): "Give a rate",
        ("-100", "all", ""): "Give a rate",
        ("5", "Atlantis", ""): "Choose a country",
        ("5", "all", "8703, <b>cars"): "“<b>cars” is not a code",
        ("5", "all", "870"): "2, 4 or 6 digits",
        ("5", "all", "8703.23.01"): "2, 4 or 6 digits",
        ("5", "all", "77"): "no imports in 2024",
    }
    go_to(page, "gone", *faults, good)
    assert page.evaluate(SHOWN) == expected
    *remarks, counted = page.locator("output").all_inner_texts()
    for remark, fault in zip(remarks, faults.values(), strict=True):
        assert remark.startswith("Not counted.") and fault in remark
    assert counted.startswith("Takes off")
    assert "lowers consumer prices" in page.inner_text("h1")
    assert page.inner_text("#uncounted") == "Added tariff 1, 2, 3, 4, 5, 6, 7"
    assert "does not hold “gone”" in page.inner_text("#cautions")
    assert page.is_visible("#cut")


def test_it_fits_a_phone_and_keeps_text_as_text(page, written):
    [name] = [each.name for each in written[1].stored if "<img" in each.name]
    go_to(page, name, ("10000", "all", ""), ("-50", "China", "87, 85"))
    page.evaluate("document.querySelectorAll('details').forEach((each) => each.open = true)")
    for width in (LAPTOP, PHONE):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert name in page.inner_text("h1")
    assert name in page.inner_text("#description")
    for warning in ("SYNTHETIC DATA", "to-market. It uses markup_elasticity"):
        assert warning in page.inner_text("body")
