"""The replication table: ours come from the marts, and a figure that is missing says why."""

import shutil

import pytest


def by_quantity(cli, db):
    return {row["quantity"]: row for row in cli("replicate", "--db", db, "--format", "json").json()}


def test_ours_are_the_marts_own_numbers(cli, sample_db, sample):
    figures = by_quantity(cli, sample_db)
    china = "from marts.scenario_by_country where scenario = 'uniform-10-us-content' and country_name = 'China'"
    did = "from marts.passthrough_estimate where design = 'did' and term = 'post_x_shock' and sample = 'goods'"
    sources = {
        "Core PCE imported in 2023: direct": "select 100 * direct from marts.import_share where year = 2023 and scope = 'core'",
        "20% on China less US content: constant percent": f"select 2 * total_pp {china} and scope = 'headline' and markup = 'constant_percent'",
        "3-month forecast: RMSE ratio": "select rmse_ratio from marts.forecast_evaluation where horizon_months = 3",
        "Goods, constant dollar: standard error": f"select std_error {did} and markup = 'constant_dollar'",
    }
    for quantity, query in sources.items():
        [(expected,)] = sample.sql(query).fetchall()
        assert figures[quantity]["ours"] == pytest.approx(expected)
        assert figures[quantity]["difference"] == pytest.approx(
            expected - figures[quantity]["paper"]
        )
    assert all(
        row["reason"] is None and "Synthetic" in row["differing_inputs"] for row in figures.values()
    )


def test_figures_that_the_data_cannot_give_say_why(cli, project):
    for folder in ("bls", "lists"):
        shutil.rmtree(project.data / folder)
    project.refresh()
    figures = by_quantity(cli, project.db)
    assert all((row["ours"] is None) == bool(row["reason"]) for row in figures.values())
    assert "BLS import prices" in figures["1-month forecast: RMSE ratio"]["reason"]
    assert "s301_product_lists" in figures["2018 tariffs: constant dollar"]["reason"]
    assert "us_content" in figures["Fall from exempting US content: constant dollar"]["reason"]
    assert figures["10% on all goods: constant dollar"]["ours"] > 0


def test_the_table_fits_80_columns(cli, sample_db):
    out = cli("replicate", "--db", sample_db).out
    assert max(map(len, out.splitlines())) <= 80
    assert "SYNTHETIC" in out
