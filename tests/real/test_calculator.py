from tests.calculator_page import compare_on_random_tariffs, opened
from warehouse.calculator.page import write_calculator


def test_the_calculator_can_be_mailed_and_gives_the_engines_numbers(browser, real_db, tmp_path):
    file = tmp_path / "calculator.html"
    starts = write_calculator(real_db, file)
    assert file.stat().st_size < 5_000_000
    assert starts.opening.name == "us-tariffs"
    assert list(starts.left_out) == ["tariffs-2018"]
    with opened(browser, file) as page:
        compare_on_random_tariffs(page, real_db, ["", "us-tariffs"])
