import numpy as np
import pytest
from numpy.testing import assert_allclose

from analytics.backtest import weighted_error_pp
from analytics.import_shares import clipped_share, interpolated_ratio, reshare_by_odds

BACKTEST = "select method, error_pp from marts.interpolation_backtest where held_out_year = ?"


def test_shares_are_clipped_to_the_unit_interval():
    shares = clipped_share(np.array([5.0, 30, 4, 3]), np.array([20.0, 10, -8, 0]))
    assert_allclose(shares, [0.25, 1, 0, 0])


def test_ratios_are_linear_between_the_benchmarks_that_bought_the_commodity():
    imported, total = np.array([[1.0, 0, 0], [6, 3, 0]]), np.array([[10.0, 0, 0], [10, 10, 0]])
    assert_allclose(interpolated_ratio(2009, [2007, 2012], imported, total), [0.3, 0.3, 0])


def test_odds_shift_by_hand():
    # Odds of 1/3 and 3, tripled, are shares of 0.5 and 0.9: the block's 140. Plain shares give 105.
    reshared = reshare_by_odds(
        imported=np.array([35.0, 105, 7, 12]),
        total=np.array([100.0, 100, 50, 10]),
        prior=np.array([0.25, 0.75, 0.5, 0.5]),
        blocks=np.array(["a", "a", "", "overfull"]),
    )
    assert_allclose(reshared, [50, 90, 7, 12])


def test_error_is_weighted_by_spending():
    error = weighted_error_pp(np.array([0.1, 0.5]), np.array([0.2, 0.3]), np.array([3.0, 1]))
    assert error == pytest.approx(12.5)


def test_the_second_method_moves_imports_within_blocks_and_leaves_the_backtest_alone(project):
    by_block = """
        select year, summary_code, round(sum(imported_musd), 6) from core.consumption_import_share
        join core.commodity using (commodity_code) group by all order by all
    """
    shares = (
        "select share from core.consumption_import_share where year = ? order by commodity_code"
    )
    blocks, latest, benchmark = (
        project.rows(by_block),
        *(project.rows(shares, y) for y in (2023, 2017)),
    )
    scores = dict(project.rows(BACKTEST, 2017))
    (project.data / "passthrough.toml").write_text(
        'synthetic = true\ninterpolation = "import_odds"'
    )
    project.refresh()
    assert project.rows(by_block) == blocks
    assert np.abs(np.subtract(project.rows(shares, 2023), latest)).max() > 1e-4
    assert_allclose(project.rows(shares, 2017), benchmark, atol=1e-9)
    assert dict(project.rows(BACKTEST, 2017)) == pytest.approx(scores)


def scramble(year):
    """Spoils a benchmark, and every later table that is interpolated from it."""
    cells = {
        "core.io_use": "imported_musd",
        "core.io_make": "value_musd",
        "core.value_added": "value_musd",
        "core.pce_bridge": "producers_musd",
        "core.final_use": "imported_musd",
        "core.consumption_import_share": "share",
    }
    noise = "(0.5 + hash(rowid) % 50 / 100)"
    return "; ".join(
        [
            f"update staging.bea_cell set value_musd = value_musd * {noise} where level = 'detail' and year = {year}",
            *(
                f"update {table} set {column} = {column} * {noise} where year > {year - 5}"
                for table, column in cells.items()
            ),
        ]
    )


def test_a_held_out_year_is_not_used_to_predict_itself(rerun, monkeypatch):
    def of_2017(change=""):
        """The truth, and the predictions of all methods but the last, which aggregates the truth."""
        scored = []
        monkeypatch.setattr(
            "analytics.models.interpolation_backtest.weighted_error_pp",
            lambda predicted, truth, _spending: scored.append((predicted, truth)) or 0.0,
        )
        rerun(["marts.interpolation_backtest"], change)
        predictions, truths = zip(*scored[-4:-1], strict=True)
        return np.array(predictions), truths[0]

    predictions, truth = of_2017()
    without_2017, other_truth = of_2017(scramble(2017))
    assert np.abs(other_truth - truth).max() > 0.01
    assert_allclose(without_2017, predictions, atol=1e-12)
    without_2012, _ = of_2017(scramble(2012))
    assert np.abs(without_2012 - predictions).max(axis=1).min() > 0.01


def test_detail_predicts_better_than_the_summary_level(sample):
    scores = dict(sample.execute(BACKTEST, [2017]).fetchall())
    assert set(scores) == {"shares", "import_odds", "last_benchmark", "summary_level"}
    assert 0.01 < scores["shares"] < scores["summary_level"]
