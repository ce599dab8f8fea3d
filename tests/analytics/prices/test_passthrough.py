from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest
from linearmodels import PanelOLS

from analytics.arrays import lagged
from analytics.prices import passthrough
from analytics.prices.passthrough import SHOCK, WAGE, Panel, Window
from transforms.errors import PassthroughError
from warehouse.sample import prices
from warehouse.sample.economy import Sample
from warehouse.sample.tariff_effects import SUMMARY_LINES, effects_of_2018_tariffs

ESTIMATES = "marts.passthrough_estimate"
WINDOW = Window(first=18, post=30, last=39)
NOISE = 0.02  # four standard errors of the planted panels


def planted(pass_through, waves=(WINDOW.post,)):
    """Prices rise by `pass_through` times the shock at once, and by a fifth of wage growth."""
    random = np.random.default_rng(5)
    months = np.arange(WINDOW.last + 1)
    predicted = sum(random.uniform(0, 2, (40, 1)) * (months >= wave) for wave in waves)
    wages = random.normal(3, 0.01, predicted.shape)
    effects = random.normal(size=(40, 1)) + random.normal(size=len(months))
    inflation = pass_through * (predicted - lagged(predicted, 12, fill=0)) + effects
    inflation += 0.2 * lagged(wages, 1) + random.normal(0, 0.01, predicted.shape)
    return Panel(inflation, predicted, wages, WINDOW)


@pytest.mark.parametrize("truth", [1.0, 0.5])
def test_each_design_recovers_a_planted_pass_through(truth):
    panel = planted(truth)
    did = passthrough.difference_in_differences(panel)
    assert did.estimates[SHOCK] == pytest.approx(truth, abs=NOISE)
    assert did.estimates[WAGE] == pytest.approx(0.2, abs=4 * did.std_errors[WAGE])
    by_month = passthrough.event_study(panel).estimates
    for month in passthrough.event_months(WINDOW):
        assert by_month[str(month)] == pytest.approx(truth * (month >= WINDOW.post), abs=NOISE)
    assert passthrough.local_projection(panel, 0).estimates[SHOCK] == pytest.approx(
        truth, abs=NOISE
    )
    in_waves = planted(truth, waves=(25, 26, 30, 31))
    for horizon in passthrough.HORIZONS:
        fit = passthrough.local_projection(in_waves, horizon, with_leads=True)
        assert fit.estimates[SHOCK] == pytest.approx(truth * (horizon >= 0), abs=NOISE)


def test_equation_17_as_printed_fades_with_the_horizon():
    """Of the 12 months before one shock, h already see it and lift the category's effect."""
    for horizon in (3, 6):
        fit = passthrough.local_projection(planted(1.0), horizon)
        assert fit.estimates[SHOCK] == pytest.approx(1 - horizon / 12, abs=NOISE)


def test_a_groups_mean_is_weighted_by_spending_and_ignores_other_categories():
    spending, values = np.array([[3.0, 1, 0], [0, 0, 5]]), np.array([[2.0], [6], [np.nan]])
    assert passthrough.group_means(spending, values)[0] == pytest.approx([3])


def test_service_groups_are_estimated_whole_or_not_at_all(rerun):
    build = rerun([ESTIMATES], "delete from core.consumer_price where series_id = 'DHPNRG'")
    samples = build.connection.sql(f"from {ESTIMATES}").pl()["sample"]
    assert set(samples) == {"goods", "services", "all"}


def test_prices_after_the_sample_change_nothing():
    panel = replace(planted(1.0), window=replace(WINDOW, last=36))
    spoiled = replace(
        panel, inflation=np.where(panel.months > 36, panel.inflation**2, panel.inflation)
    )
    assert passthrough.local_projection(spoiled, 4) == passthrough.local_projection(panel, 4)


def test_the_samples_prices_follow_the_warehouses_own_shock(sample):
    theirs = sample.sql(
        """select month, summary_line, sum(total_pct) from marts.scenario_monthly_shock
        where scenario = 'tariffs-2018' and markup = 'constant_percent' group by all"""
    ).fetchall()
    ours, months = effects_of_2018_tariffs(Sample(), prices.MONTHS), prices.MONTHS.to_list()
    assert len(theirs) > 200
    for month, line, effect in theirs:
        assert ours[SUMMARY_LINES.index(line), months.index(month)] == pytest.approx(
            effect, abs=1e-6
        )


def test_the_sample_recovers_its_pass_through(sample):
    rows = sample.sql(f"from {ESTIMATES} where sample = 'all' and markup = 'constant_percent'").pl()
    projected = rows.filter(design="local_projection_leads")
    assert projected.height == 12
    for horizon, estimate, error in projected.select(
        "horizon_months", "estimate", "std_error"
    ).rows():
        assert error < 0.15
        assert estimate == pytest.approx(prices.PASS_THROUGH * (horizon >= 0), abs=4 * error)
    assert rows.filter(term="shock_2018-12")["estimate"].item() == pytest.approx(
        prices.PASS_THROUGH, abs=0.1
    )


@pytest.fixture
def panel(sample):
    """The sample's goods, put together in SQL apart from the model."""
    return sample.sql(
        """with shocks as (
            select summary_line, sum(total_pct) filter (measure like 'Section 301%' and month = '2018-09-01') as china
            from marts.scenario_monthly_shock where scenario = 'tariffs-2018' and markup = 'constant_percent' group by all
        ), monthly as (
            select summary_line, month, 100 * ln(value / lag(value, 12) over by_month) as inflation,
                100 * ln(1 + lag(change_12m_pct) over by_month / 100) as wage, china
            from core.consumer_price join staging.category_price_series using (series_id)
            left join marts.category_earnings using (summary_line, month) join shocks using (summary_line)
            where is_core and is_goods window by_month as (partition by summary_line order by month)
        ), levels as (
            select summary_line, month, sum(total_pct) as level from marts.scenario_monthly_shock
            where scenario = 'tariffs-2018' and markup = 'constant_percent' group by all
        ), changes as (
            select summary_line, month, level - lag(level, 1, 0) over (partition by summary_line order by month) as shock from levels
        )
        select *, strftime(month, '%Y-%m') as period from monthly left join changes using (summary_line, month) order by summary_line, month"""
    ).df().fillna({"shock": 0}).set_index(["summary_line", "month"])  # fmt: skip


@pytest.mark.parametrize(
    ("design", "term"),
    [("did", "post_x_shock"), ("event_study", "shock_2018-10"), ("local_projection", "shock_h+2")],
)
def test_estimates_and_errors_equal_linearmodels(sample, panel, design, term):
    by_category = panel.groupby("summary_line")
    last = "2019-04"
    if design == "did":
        terms = {"ours": panel["china"] * (panel["period"] >= "2018-07")}
    elif design == "event_study":
        months = set(panel["period"][panel["period"].between("2017-07", last)]) - {"2018-06"}
        terms = {"ours" if month == "2018-10" else f"m{month.replace('-', '')}": panel["china"] * (panel["period"] == month) for month in months}  # fmt: skip
    else:
        last = "2019-02"
        terms = {"ours": panel["shock"]} | {f"lag{lag}": by_category["shock"].shift(lag) for lag in range(1, 13)}  # fmt: skip
        panel = panel.assign(inflation=by_category["inflation"].shift(-2) - by_category["inflation"].shift(1))  # fmt: skip
    rows = panel.assign(**terms)[panel["period"].between("2017-07", last)]
    formula = f"inflation ~ 1 + wage + {' + '.join(terms)} + C(period) + EntityEffects"
    theirs = PanelOLS.from_formula(formula, rows).fit(
        cov_type="clustered",
        cluster_entity=True,
        group_debias=True,
        auto_df=False,
        count_effects=False,
    )

    ours = (
        sample.sql(f"from {ESTIMATES}")
        .pl()
        .filter(design=design, term=term, sample="goods", markup="constant_percent")
    )

    assert ours.select("estimate", "std_error", "n_obs", "r2").row(0) == pytest.approx(
        (theirs.params["ours"], theirs.std_errors["ours"], theirs.nobs, theirs.rsquared_inclusive),
        rel=1e-7,
    )


def test_another_scenario_and_window_and_earnings_that_end_too_soon(rerun):
    build = rerun(
        [ESTIMATES],
        """update marts.scenario_monthly_shock set scenario = 'it''s later', month = month + interval 7 year where scenario = 'tariffs-2018';
        update core.consumer_price set month = month + interval 7 year; delete from core.consumer_price where month > '2026-01-01'""",
        {
            "regression.scenario": "it's later",
            "regression.first_month": "2024-07",
            "regression.post_month": "2025-07",
            "regression.last_month": "2026-12",
        },
        without=["marts.category_earnings"],
    )
    rows = build.connection.sql(f"from {ESTIMATES}").pl()
    assert rows["month"].max() == date(2026, 1, 1)
    assert not rows["has_wage_control"].any()
    december = rows.filter(term="shock_2025-12", sample="all", markup="constant_percent")
    assert december["estimate"].item() == pytest.approx(prices.PASS_THROUGH, abs=0.1)


def test_earnings_with_a_hole_do_not_shorten_the_sample(sample, rerun):
    build = rerun(
        [ESTIMATES],
        "delete from marts.category_earnings where month = '2018-03-01' and summary_line = 5",
    )
    rows, whole = (
        each.sql(f"from {ESTIMATES} where term = 'post_x_shock' order by all").pl()
        for each in (build.connection, sample)
    )
    assert rows["n_obs"].equals(whole["n_obs"])
    assert set(rows.filter(pl.col("has_wage_control"))["sample"]) == {"services", "service_groups"}


@pytest.mark.parametrize(
    ("change", "settings", "needs"),
    [
        ("", {"regression.scenario": "uniform-10"}, "'uniform-10' with dated measures"),
        ("delete from core.consumer_price where year(month) > 2017", {}, "to 2018-07 or later"),
        ("update marts.scenario_monthly_shock set total_pct = 0", {}, "a tariff change"),
    ],
)
def test_thin_inputs_say_what_is_needed(rerun, change, settings, needs):
    assert needs in rerun([ESTIMATES], change, settings).states[ESTIMATES].needs


def test_a_window_out_of_order_is_refused(rerun):
    with pytest.raises(PassthroughError, match="must come after"):
        rerun([ESTIMATES], settings={"regression.post_month": "2025-02"})
