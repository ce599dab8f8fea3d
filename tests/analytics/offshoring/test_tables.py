import numpy as np
import polars as pl
import pytest

from analytics.models.reading.offshoring_bea import bea_panel
from analytics.models.reading.offshoring_custom import custom_panel
from analytics.offshoring.growth import predictions
from transforms.errors import InputError
from warehouse.readers.offshoring import CROSSWALK, MATERIALS, TRADE, USE
from warehouse.sample.economy import Sample
from warehouse.sample.writers.offshoring import ELASTICITIES

TABLES = {
    USE: [(1992, "A", "A", 100, None), (1992, "33", "33", 50, 7)],
    TRADE: [(1992, "21", 10, 0, 90), (1992, "22", 30, 20, 90), (1992, "33", 5, 0, 5)],
    MATERIALS: [(1992, "21", 300), (1992, "22", 100), (1992, "33", 80), (1992, "99", 1)],
    CROSSWALK: [(None, "A", "21"), (1992, "A", "22"), (1987, "A", "33")],
}


def panel_of(tables):
    frames = {
        table.name: pl.DataFrame(
            rows, [field.name for field in table.fields[1:]], orient="row"
        ).with_columns(source_file=pl.lit("own.csv"))
        for table, rows in tables.items()
    }
    return custom_panel(lambda query: frames[query.split()[3]])


def test_own_purchases_are_made_imports_and_split_by_hand():
    # A's penetration is 40/200, so 20 is imported: 1:3 by imports, then 3:1 by materials.
    panel = panel_of(TABLES)
    assert panel.imported[0] == pytest.approx([3.75, 1.25, 11.25, 3.75, 7])
    assert panel.industry_codes == ["21", "22", "33"]


@pytest.mark.parametrize(
    ("table", "rows", "message"),
    [
        (
            USE,
            [(1992, "B", "33", 1, 1)],
            "commodity 'B' in 1992: the code is not in the table of trade",
        ),
        (USE, [(1977, "33", "33", 1, 1)], "do not both reach its benchmark, 1977"),
        (USE, [(1992, "33", "33", 1, 1)] * 2, "year 1992, commodity 33, industry 33: two rows"),
        (CROSSWALK, [(1992, "A", "23")], "goes by the crosswalk to '23'"),
        (
            TRADE,
            [(1992, "21", 10, None, 90), *TABLES[TRADE][1:]],
            "lack that year's imports, exports",
        ),
        (MATERIALS, [(1992, "21", None), *TABLES[MATERIALS][1:]], "lack that year's materials"),
    ],
)
def test_own_tables_that_do_not_fit_are_refused(table, rows, message):
    with pytest.raises(InputError, match=message):
        panel_of(TABLES | {table: rows})


def test_the_samples_planted_elasticities_are_recovered(sample):
    rows = sample.execute(
        """select term, estimate from marts.offshoring_regression
        where classification = 'custom' and design = 'imports' and sample = 'all'"""
    ).fetchall()
    assert dict(rows) == pytest.approx(ELASTICITIES, abs=0.03)
    filled = (
        "select industry_code from marts.custom_offshoring where year = 1987 and filled_musd > 0"
    )
    assert sample.execute(filled).fetchall() == [("3711",)]


def test_benchmark_years_are_beas_own(sample):
    rows = sample.execute(
        """select broad_share, narrow_share, sum(imported_musd) / sum(total_musd),
            sum(if(commodity_code[:3] = industry_code[:3], imported_musd, 0)) / sum(total_musd)
        from marts.offshoring join core.io_use using (year, industry_code)
        where is_benchmark group by year, industry_code, broad_share, narrow_share"""
    ).fetchnumpy()
    broad, narrow, beas_broad, beas_narrow = rows.values()
    assert narrow.max() > 0
    assert broad == pytest.approx(beas_broad)
    assert narrow == pytest.approx(beas_narrow)


@pytest.mark.parametrize("benchmarks", ["published", "proportional"])
@pytest.mark.parametrize("held_out", [2012, 2017])
def test_nothing_in_a_held_out_benchmark_moves_its_prediction(sample, benchmarks, held_out):
    def scrambled(query):
        assert "core." not in query
        rows = sample.execute(query).pl()
        if "value_musd" not in rows:
            return rows
        is_held_out = ((rows["level"] == "detail") & (rows["year"] == held_out)).to_numpy()
        factors = np.random.default_rng(0).uniform(1, 3, len(rows))
        return rows.with_columns(rows["value_musd"] * np.where(is_held_out, factors, 1))

    true, false = (
        bea_panel(query, benchmarks, "all")
        for query in (lambda sql: sample.execute(sql).pl(), scrambled)
    )
    assert not np.allclose(true.imported, false.imported)
    assert "imports" in predictions(true, held_out)
    for method, values in predictions(true, held_out).items():
        assert predictions(false, held_out)[method] == pytest.approx(values, nan_ok=True)


def test_proportionality_holds_in_the_sample_as_it_was_built(sample):
    panel = bea_panel(lambda sql: sample.execute(sql).pl(), "proportional", "manufactures")
    [steel] = np.flatnonzero(np.array(panel.commodity_codes) == "331110")
    true = Sample().tables(2017).imports[4, :-4].sum()
    assert panel.imported[-1, panel.commodity == steel].sum() == pytest.approx(true, rel=0.01)
    assert "211000" not in panel.commodity_codes
