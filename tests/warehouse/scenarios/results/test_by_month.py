import polars as pl
import pytest

from warehouse import PassthroughError


def path(result):
    return pl.DataFrame(list(result.by("month"))).filter(markup="constant_dollar", scope="headline")


def tariff(**dates):
    return {"measure": {"rate": "10%", **dates}}


def test_a_lasting_tariff_follows_the_quarterly_path_for_two_years(run):
    result = run(tariff(start="2025-04-01"))
    months = path(result)
    quarters = pl.DataFrame(list(result.by("quarter"))).filter(
        markup="constant_dollar", scope="headline"
    )
    assert [str(months["month"][each]) for each in (0, -1)] == ["2025-04-01", "2027-04-01"]
    assert months["cumulative_pp"][2::3].to_list() == pytest.approx(
        quarters["cumulative_pp"][:8].to_list()
    )
    assert months["average_rate"].to_list() == pytest.approx([0.1] * 25)
    cumulative, inflation = months["cumulative_pp"], months["inflation_12m_pp"]
    assert (inflation[11], inflation[23]) == pytest.approx(
        (cumulative[11], cumulative[23] - cumulative[11])
    )


def test_a_cut_unwinds_as_the_rise_arrived(run):
    lasting = path(run(tariff(start="2025-01-01")))["cumulative_pp"].to_numpy()
    ended = path(run(tariff(start="2025-01-01", end="2025-06-30")))
    assert ended["cumulative_pp"][6:25].to_list() == pytest.approx(lasting[6:] - lasting[:-6])
    assert ended["long_run_pp"][6] == 0
    assert ended["inflation_12m_pp"][18] < 0


def test_a_rate_counts_for_the_days_that_it_held(run):
    month, third = (path(run(tariff(start="2025-04-01", end=f"2025-04-{day}"))) for day in (30, 10))
    assert third["cumulative_pp"].to_list() == pytest.approx(
        (month["cumulative_pp"][:25] / 3).to_list()
    )


def test_each_month_is_the_scenario_on_its_last_day_and_the_mart_holds_it(run, sample):
    months = path(run("us-tariffs"))
    [september] = months.filter(pl.col("month") == pl.date(2025, 9, 1)).to_dicts()
    then = run("us-tariffs", date="2025-09-30")
    assert september["long_run_pp"] == pytest.approx(next(iter(then.summary))["total_pp"])
    assert september["average_rate"] == pytest.approx(then.coverage.average_rate)
    stored = sample.sql("from marts.scenario_by_month where scenario = 'us-tariffs'").pl()
    stored = stored.filter(markup="constant_dollar", scope="headline").sort("month")
    assert stored.columns == months.columns
    assert stored["cumulative_pp"].to_list() == pytest.approx(months["cumulative_pp"].to_list())


def test_an_undated_scenario_has_no_months(run):
    with pytest.raises(PassthroughError, match="--by quarter"):
        run("uniform-10").by("month")
