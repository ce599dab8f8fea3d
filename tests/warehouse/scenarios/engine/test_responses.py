"""Substitution, border pass-through, world prices, and the dollars of duty."""

import pytest

CHINA = {"measure": {"rate": "60%", "countries": "China"}}
UNIFORM = {"measure": {"rate": "10%"}}


def totals(result):
    return [row["total_pp"] for row in result.summary]


def test_duty_is_the_rate_times_each_agencys_imports(run, sample):
    coverage = run(UNIFORM).coverage
    [(census,)] = sample.sql(
        "select sum(value_usd) from staging.trade where trade_year = 2024"
    ).fetchall()
    [(bea,)] = sample.sql(f"""
        select -1e6 * sum(total_musd) from core.final_use
        where year = {coverage.io_year} and final_use_code = 'F05000' and total_musd < 0
            and commodity_code in (select commodity_code from core.import_weight where trade_year = 2024)
    """).fetchall()
    assert (coverage.duty_usd, coverage.modelled_duty_usd) == pytest.approx((census / 10, bea / 10))
    assert coverage.revenue_usd == coverage.duty_usd
    assert coverage.warnings == ()


def test_no_elasticity_gives_the_usual_result_exactly(run):
    for sigma in (0, {"all": 0}):
        assert totals(run(CHINA, substitution_elasticity=sigma)) == totals(run(CHINA))


def test_a_tariff_on_every_origin_leaves_nothing_to_substitute(run):
    result = run(UNIFORM, substitution_elasticity=4)
    assert totals(result) == pytest.approx(totals(run(UNIFORM)))
    assert result.coverage.revenue_usd == pytest.approx(result.coverage.duty_usd)


def test_substitution_is_the_ces_index_of_each_line(run, check):
    check(
        run(CHINA, substitution_elasticity={"all": 3, "87": 0}),
        """(
            select if(h like '87%', sum(value_usd * tau) / sum(value_usd),
                pow(sum(value_usd * pow(1 + tau, -2)) / sum(value_usd), -0.5) - 1)
            from (select *, if(country_code = '5700', 0.6, 0)::double as tau from staging.trade) as flows
            where flows.trade_year = 2024 and flows.hts_code = h
        )""",
    )


def test_more_substitution_lowers_the_effect_and_the_revenue(run):
    results = [run(CHINA, substitution_elasticity=sigma) for sigma in (0, 0.5, 1, 4, 100)]
    for values in (
        [totals(each)[0] for each in results],
        [each.coverage.revenue_usd for each in results],
    ):
        assert values == sorted(set(values), reverse=True)


def test_breakdowns_still_sum_and_trade_moves_to_other_origins(run):
    result = run(
        "us-tariffs", {"China": "60%"}, substitution_elasticity=4, border_passthrough="80%"
    )
    for dimension in ("country", "product", "measure", "commodity", "category"):
        assert sum(row["total_pp"] for row in result.by(dimension)) == pytest.approx(
            sum(totals(result))
        )
    rows = {row["country_name"]: row for row in run(CHINA, substitution_elasticity=4).by("country")}
    growth = {name: row["imports_after_usd"] / row["imports_usd"] for name, row in rows.items()}
    assert growth.pop("China") < 1 < min(growth.values())


def test_exporters_who_absorb_a_tariff_lower_prices_and_the_customs_value(run, check):
    result = run(CHINA, border_passthrough={"China": "50%", "all": "100%"})
    check(result, "if(c = '5700', 0.3, 0)")
    # The duty-paid price is 1.3, so the customs value is 1.3 / 1.6 of what it was.
    assert result.coverage.duty_usd == pytest.approx(run(CHINA).coverage.duty_usd * 1.3 / 1.6)


@pytest.mark.parametrize(
    ("key", "text", "inline"),
    [
        ("substitution_elasticity", "hts,elasticity\nall,2\n87,6.5\n", {"all": 2, "87": 6.5}),
        ("border_passthrough", "country,passthrough\nChina,70%\n", {"China": "70%"}),
    ],
)
def test_a_table_in_a_file_is_the_same_table(run, tmp_path, key, text, inline):
    (tmp_path / "table.csv").write_text(text)
    from_file = run(CHINA | {key: str(tmp_path / "table.csv")})
    assert totals(from_file) == totals(run(CHINA | {key: inline})) != totals(run(CHINA))


def test_a_world_price_moves_us_sellers_too(run):
    oil = {"change": "30%", "commodities": "211000"}
    alone, world = run({"shock": oil}), run({"shock": oil | {"world_price": True}})
    assert totals(world)[0] > totals(alone)[0]
    assert "follow the world price" in world.coverage.warnings[0]
    everything = run({"shock": {"change": "30%", "commodities": "all", "world_price": True}})
    assert totals(everything)[0] > 20  # only distributors' margins stay as they were


def test_a_world_price_that_has_not_begun_changes_nothing(run):
    later = {"change": "1%", "commodities": "211000", "world_price": True, "start": "2026-01-01"}
    assert totals(run(UNIFORM | {"shock": later}, date="2025-06-01")) == totals(run(UNIFORM))


def test_with_responses_a_change_between_two_days_is_their_difference(run):
    keys = {"substitution_elasticity": 5, "border_passthrough": "80%"}
    then, now, change = (
        run("us-tariffs", **keys, **days)
        for days in ({"date": "2025-09-15"}, {}, {"since": "2025-09-15"})
    )
    assert totals(change) == pytest.approx(
        [b - a for a, b in zip(totals(then), totals(now), strict=True)]
    )
    for name in ("duty_usd", "revenue_usd"):
        before, after, between = (getattr(each.coverage, name) for each in (then, now, change))
        assert between == pytest.approx(after - before)
