import tomllib

from tests.calculator_page import SHOWN, assert_same, compare_on_random_tariffs, go_to, opened
from warehouse import run_scenario
from warehouse.calculator.page import write_calculator


def test_the_calculator_can_be_mailed_and_gives_the_engines_numbers(browser, real_db, tmp_path):
    file = tmp_path / "calculator.html"
    starts = write_calculator(real_db, file)
    assert file.stat().st_size < 5_000_000
    assert starts.opening.name == "us-tariffs"
    assert list(starts.left_out) == ["tariffs-2018"]
    with opened(browser, file) as page:
        compare_on_random_tariffs(page, real_db, ["", "us-tariffs"])
        for code in ("8507", "0901", "8703"):  # understated, diluted, and neither
            go_to(page, "", ("25", "all", code))
            said = page.inner_text("fieldset output")
            warned = " ".join(
                run_scenario(db=real_db, rates={"all": "25%"}, on=code).coverage.warnings
            )
            assert ("reaches the model" in said, "wider commodity" in said) == (
                "on BEA's" in warned,
                "whole commodity" in warned,
            )
            assert ("Caution" in said) == (code != "8703")


def test_six_digit_trade_and_a_retired_code(browser, real_db, tmp_path):
    file = tmp_path / "calculator.html"
    write_calculator(real_db, file, ["tariffs-2018"])
    with opened(browser, file) as page:
        compare_on_random_tariffs(page, real_db, ["tariffs-2018"], trade_year=2017)
        go_to(page, "", ("30", "all", "854140"), ("20", "China", "854143"))
        shown = page.evaluate(SHOWN)
    scenario = tomllib.loads(shown["file"])
    assert len(scenario["measure"]) == 2
    assert_same(run_scenario(scenario, db=real_db), shown)
