"""A dashboard's plain sums, on the real data."""

import pytest


@pytest.mark.parametrize(
    ("table", "tolerance"),
    [
        ("scenario_by_country", 1e-9),
        ("scenario_by_category", 1e-9),
        ("scenario_by_month", 0.01),  # a little is still to come after two years
    ],
)
def test_a_plain_sum_is_the_effect_of_todays_tariffs(real, table, tolerance):
    summed, whole = real.sql(f"""
        select sum(core_constant_percent_pp), any_value(total_pp)
        from bi.{table} inner join marts.scenario_summary using (scenario)
        where scenario = 'us-tariffs' and scope = 'core' and markup = 'constant_percent'
    """).fetchone()
    assert whole > 0 and summed == pytest.approx(whole, rel=tolerance)


def test_exposure_holds_one_year_though_two_are_loaded(real):
    [(exposure,)] = real.sql(
        "select sum(headline_constant_dollar_pp) from bi.tariff_exposure"
    ).fetchall()
    assert exposure == pytest.approx(0.78, rel=0.03)  # the paper's 10% on all goods
