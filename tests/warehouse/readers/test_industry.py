import calendar
from datetime import date

import pytest

from transforms.errors import InputError
from warehouse.inputs.source import Source
from warehouse.readers.recognition import recognise
from warehouse.sample.saving import save_workbook

NBER = "sic,year,emp,pay,prodh,prodw,vship,matcost,piship,pimat\n"
ROW = "2011,1958,200,1067,309,767,11950,10230,0.403,.\n"


def rows_of(path):
    return {
        table.name: rows.to_dicts()
        for table, rows in recognise(Source.from_path(path)).tables.items()
    }


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "file.csv").write_text(text)
        return rows_of(tmp_path / "file.csv")

    return from_text


@pytest.fixture
def report(tmp_path):
    def from_rows(*rows, title="Original Data Value", months=calendar.month_abbr[1:]):
        head = [["PPI Industry Data"], [title], [], ["Series Id:", "PCU325---325---"], []]
        save_workbook(tmp_path / "ppi.xlsx", {"BLS Data Series": [*head, ["Year", *months], *rows]})
        return rows_of(tmp_path / "ppi.xlsx")["raw.producer_price"]

    return from_rows


def test_nber_rows_keep_their_gaps(read):
    [row] = read(NBER + ROW)["raw.nber_industry"]
    assert (row["classification"], row["industry_code"], row["year"]) == ("sic", "2011", 1958)
    assert (row["materials_musd"], row["shipments_price"], row["materials_price"]) == (
        10230,
        0.403,
        None,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NBER + ROW + ROW, "row 3, column year: '1958' comes twice"),
        (NBER + ROW.replace("11950", "-1"), "column vship: '-1' is negative"),
        (NBER.replace("matcost", "cost") + ROW, "has no column matcost"),
        (NBER, "has no rows"),
        ("year,industry,materials\n1992,2011,many\n", "'many' is not a number"),
        ("year,commodity,imports,exports,shipments\n1992,2011,-5,1,1\n", "'-5' is negative"),
        ("year,commodity,industry,purchases\n", "has no rows"),
    ],
)
def test_damaged_tables_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_plain_tables_are_told_apart_by_their_headings(read):
    [use] = read("Year,Commodity,Industry,Purchases\n1992,0111,14.0101,\n")["raw.offshoring_use"]
    assert list(use.values()) == [1992, "0111", "14.0101", None, None]
    assert read("benchmark_code,annual_code\n14.0101,2011\n") == {
        "raw.offshoring_crosswalk": [
            {"year": None, "benchmark_code": "14.0101", "annual_code": "2011"}
        ]
    }


def test_producer_prices_skip_gaps_and_footnotes(report):
    rows = report(
        [2020, 100.5, None, "-", "101.2(P)"],
        ["P : Preliminary. All indexes are subject to revision."],
    )
    assert [(row["month"], row["value"]) for row in rows] == [
        (date(2020, 1, 1), 100.5),
        (date(2020, 4, 1), 101.2),
    ]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[2020, 1.5]], {"title": "12-Month Percent Change"}, "not the index"),
        ([[2020, 100]], {"months": ["Jan"]}, "no row is headed"),
        ([[2020, 100], [2020, 101]], {}, "comes twice"),
        ([[2020, 0]], {}, "not a price level"),
        ([[2020]], {}, "no values"),
    ],
)
def test_other_reports_are_refused(report, rows, options, message):
    with pytest.raises(InputError, match=message):
        report(*rows, **options)
