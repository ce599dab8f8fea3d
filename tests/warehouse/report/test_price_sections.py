"""What the report says of weak estimates and forecasts."""


def test_an_estimate_that_allows_none_and_full_is_not_headlined(composed):
    _, sections = composed(
        """update marts.passthrough_estimate set estimate = 2.42, lower_90 = -2, upper_90 = 5;
        update marts.passthrough_estimate set lower_90 = 0.5 where month = '2018-12-01'"""
    )
    assert "uninformative" in sections["Table 2"].title
    assert "2.42" not in sections["Table 2"].title
    assert sections["Figure 5"].title.endswith(
        "9 are uninformative; among the rest, pass-through is significantly above zero in 1 and "
        "consistent with full in 1"
    )
    assert sections["Figure 6"].title.startswith("All 7 horizons")


def test_a_forecast_that_is_beaten_or_out_of_date_says_so(composed):
    _, sections = composed(
        """update marts.forecast_evaluation set rmse_ratio_to_mean = 0.8 + horizon_months / 20;
        update marts.inflation_forecast set is_stale = is_latest"""
    )
    beaten, stale = sections["Table 1"].cautions
    assert beaten.endswith("6 and 12 months ahead: the index's errors are 10% to 40% larger.")
    assert "made in December 2025" in stale


def test_forecasts_of_an_earlier_release_ask_for_a_refresh(composed):
    _, sections = composed("alter table marts.forecast_evaluation drop rmse_ratio_to_mean")
    assert "passthrough refresh" in sections["Table 1"].needs[0]
