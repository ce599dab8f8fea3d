import numpy as np
import polars as pl
import pytest
from scipy.stats import spearmanr

from analytics.europe.coicop import coicop_classes
from analytics.europe.constant_tax import chained_index
from transforms.errors import InputError
from warehouse.inputs.source import Source
from warehouse.readers.europe.dataset import find_table
from warehouse.readers.europe.jsonstat import find_jsonstat
from warehouse.readers.recognition import recognise

GDP, SAVING = "jsonstat2_nama_10_gdp.json", "sdmx_csv_labels_icw_sr_10.csv"


def test_household_import_shares_are_the_published_tables(real):
    rows = real.sql(
        """select country, sum(value) filter (flow = 'IMP') / sum(value) from raw.household_use
        where source_file like '%household%' and flow <> 'TOTAL' group by country"""
    ).fetchall()
    expected = {"AT": 0.160, "CZ": 0.167, "DK": 0.124, "HR": 0.130, "SK": 0.276, "UK": 0.143}
    assert dict(rows) == pytest.approx(expected, abs=5e-4)


def test_the_danish_workbook_matches_the_household_column(real):
    gaps = real.sql(
        """select spending - value
        from (select industry_code as code, sum(spending) as spending from raw.danish_consumption where year = 2010 group by 1)
        join (select product_code as code, sum(value) as value from raw.household_use where country = 'DK' group by 1) using (code)"""
    ).fetchall()
    assert len(gaps) > 60 and np.abs(gaps).max() < 1


def test_every_table_gives_every_class_with_flagged_weights(real):
    rows = real.sql(
        """select country || year, count(*) from marts.coicop_import_share
        where weights_stand_in and weights_year = 2015 and import_share between 0 and 1 group by 1"""
    ).fetchall()
    tables = ["AT2010", "CZ2010", "CZ2015", "DK2010", "HR2010", "SK2010", "SK2015", "UK2010"]
    assert dict(rows) == dict.fromkeys(tables, 90)


def test_the_documented_agreement_with_table_2(real):
    summary = real.sql("from marts.coicop_import_summary where year = 2010").pl()
    ours, papers = summary["median_share"], summary["paper_median_share"]
    assert spearmanr(ours, papers).statistic == pytest.approx(0.84, abs=0.005)
    assert (summary["is_high_import"] == (papers > 0.1)).sum() == 81


def test_main_categories_have_eurostats_weights(real):
    weights = real.sql(
        "select coicop_code, value from raw.hicp where measure = 'weight' and country = 'EA' and year(month) = 2015"
    ).pl()
    ours = (
        coicop_classes()
        .join(weights, on="coicop_code")
        .group_by("main_category")
        .agg(pl.sum("value"))
    )
    published = {code: dict(weights.rows())[code] for code in ours["main_category"]}
    assert dict(ours.rows()) == pytest.approx(published, abs=0.05)


def test_chained_classes_give_the_published_euro_area_index(real):
    def matrix(measure):
        rows = real.execute(
            """select coicop_code, month, value from raw.hicp
            where country = 'EA' and measure = ? and year(month) between 2015 and 2024 order by month""",
            [measure],
        ).pl()
        codes = pl.DataFrame({"coicop_code": ["CP00", *coicop_classes()["coicop_code"]]})
        wide = rows.pivot("month", index="coicop_code")
        return codes.join(wide, on="coicop_code", how="left", maintain_order="left")[
            :, 1:
        ].to_numpy()

    prices, weights = matrix("index"), matrix("weight")
    chained = chained_index(prices[1:], weights[1:])
    assert chained[11:] == pytest.approx(100 * prices[0, 11:] / prices[0, 11], abs=0.05)


@pytest.mark.parametrize(
    ("name", "dataset"), [(GDP, "nama_10_gdp 'GDP and main"), (SAVING, "icw_sr_10")]
)
def test_other_datasets_are_refused_by_name(real_data, name, dataset):
    with pytest.raises(InputError, match=f"Eurostat's dataset {dataset}.*naio_10_cp1610"):
        recognise(Source.from_path(real_data / "layouts" / "eurostat" / name))


@pytest.mark.parametrize(
    ("name", "find", "cell"),
    [
        (GDP, find_jsonstat, ("DE", "2011", "2703120", None)),
        (GDP, find_jsonstat, ("EL", "2011", "207028.9", "p")),
        (SAVING, find_table, ("AUSTRIA", "2010", "162.7", "i")),
    ],
)
def test_eurostats_own_bytes_are_decoded(real_data, name, find, cell):
    dataset = find(Source.from_path(real_data / "layouts" / "eurostat" / name))
    [table] = dataset.batches(lambda table: table.text("geo").is_not_null())
    assert cell in table.cells.select("geo", "time", "value", "flag").rows()
