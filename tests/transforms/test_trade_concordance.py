"""The SQL from HTS codes to matrix F, run on a few made-up trade rows."""

import pytest

from tests.sql_models import run_models
from transforms.errors import PassthroughError

CHAIN = {
    "core.trade_reconciliation",
    "staging.bea_imports",
    "staging.naics_commodity",
    "staging.hts_line",
    "staging.hts_match",
    "core.hts_commodity",
    "core.trade_unplaced",
    "core.trade_coverage",
    "core.import_weight",
    "marts.trade_comparison",
}
NAICS = {
    "1121A0": "11211",
    "112120": "11212",
    "336111": "336111",
    "336112": "336112",
    "315000": "315",
    "334418": "334418",
    "334118": "334118",
}
BEA_IMPORTS = {"1121A0": 30, "112120": 10, "336111": 25, "336112": 75, "315000": 60}


def place(trade, lines, vintages=(), imports=BEA_IMPORTS, **settings):
    """`trade` is {(country, hts): millions} in 2024; `lines` is [(file, hts, naics)]."""
    codes = [*NAICS, "S00401", "S00402", "S00300"]
    given = {
        "staging.trade": [
            {"trade_year": 2024, "country_code": country, "hts_code": hts, "value_usd": value * 1e6}
            for (country, hts), value in trade.items()
        ],
        "core.trade_source": [
            {"trade_year": 2024, "n_months": 12, "value_usd": sum(trade.values()) * 1e6}
        ],
        "raw.hts_naics": [
            {"source_file": file, "hts_code": hts, "naics_code": naics}
            for file, hts, naics in lines
        ],
        "raw.naics_vintage": [
            {"new_vintage": 2022, "new_code": new, "old_vintage": 2017, "old_code": old}
            for new, old in vintages
        ],
        "core.commodity": [
            {"commodity_code": code, "commodity_name": code, "is_goods": True} for code in codes
        ],
        "core.commodity_naics": [
            {"commodity_code": code, "naics_code": naics, "naics_vintage": 2017}
            for code, naics in NAICS.items()
        ],
        "core.final_use": [
            {
                "year": 2023,
                "commodity_code": code,
                "final_use_code": "F05000",
                "total_musd": -value,
            }
            for code, value in imports.items()
        ],
    }
    return run_models(CHAIN, given, **settings)


MAPPED = "select hts_code, commodity_code, round(weight, 6), match_level from core.hts_commodity"
SHARES = "select country_code, commodity_code, value_usd / 1e6, share from core.import_weight"


def test_an_older_concordance_decides_a_code_that_spans_commodities():
    rows = place(
        {("1", "8703000010"): 100, ("1", "8704000010"): 100},
        [
            ("new", "8703000010", "336110"),
            ("new", "8704000010", "336110"),
            ("old", "8704000010", "336112"),
        ],
        [("336110", "336111"), ("336110", "336112")],
    )
    assert rows(MAPPED) == [
        ("8703000010", "336111", 0.25, 10),  # nothing decides: split as BEA's imports are
        ("8703000010", "336112", 0.75, 10),
        ("8704000010", "336112", 1, 10),
    ]


def test_wildcards_and_shorter_codes():
    rows = place(
        {("1", code): 50 for code in ("0102000010", "6101101099", "6101109999", "6101999999")},
        [("file", "0102000010", "1121XX"), ("file", "6101101010", "315250")],
    )
    assert rows(MAPPED) == [
        ("0102000010", "112120", 0.25, 10),
        ("0102000010", "1121A0", 0.75, 10),
        ("6101101099", "315000", 1, 8),
        ("6101109999", "315000", 1, 6),
        ("6101999999", "315000", 1, 4),
    ]


def test_only_merchandise_is_placed_and_the_rest_is_itemised():
    naics = {
        "7204000000": "910000",
        "9706000000": "930000",
        "9801000000": "980000",
        "8802000000": "990000",
    }
    trade = {("1", code): 50 for code in naics} | {("1", "4444000000"): 2}
    rows = place(trade, [("file", *line) for line in naics.items()])
    assert [row[:2] for row in rows(MAPPED)] == [("7204000000", "S00401"), ("9706000000", "S00402")]
    assert rows("select hts_code, reason, value_usd / 1e6 from core.trade_unplaced") == [
        ("4444000000", "no_concordance", 2),
        ("8802000000", "outside_model", 50),
        ("9801000000", "outside_model", 50),
    ]


def test_trade_that_mostly_finds_no_concordance_is_refused():
    with pytest.raises(PassthroughError, match="most_trade_placed"):
        place(
            {("1", "6101101010"): 100, ("1", "4444000000"): 100}, [("file", "6101101010", "315250")]
        )


def test_cars_and_light_trucks_are_pooled():
    rows = place(
        {("cars", "8703000010"): 160, ("trucks", "8704000010"): 40},
        [("file", "8703000010", "336111"), ("file", "8704000010", "336112")],
    )
    assert rows(SHARES) == [
        ("cars", "336111", 40, 0.8),
        ("cars", "336112", 120, 0.8),
        ("trucks", "336111", 10, 0.2),
        ("trucks", "336112", 30, 0.2),
    ]


@pytest.mark.parametrize(
    ("bridge", "boards", "keyboards", "n_gaps"),
    [("reconciled", 42, 21, 0), ("census", 42 / 48 * 6, 63, 2)],
)
def test_a_duty_on_computer_boards_reaches_beas_imports(bridge, boards, keyboards, n_gaps):
    naics = {"8473301180": "334418", "8538903000": "334418", "8471602000": "334118"}
    rows = place(
        {("1", "8473301180"): 42, ("1", "8538903000"): 6, ("1", "8471602000"): 21},
        [("file", *line) for line in naics.items()],
        imports={"334418": 6, "334118": 63},
        trade_bridge=bridge,
    )
    reached = """
        select hts_code, sum(share * imports_musd) from core.import_weight
        inner join staging.bea_imports using (commodity_code) group by all
    """
    assert [musd for _, musd in rows(reached)][:2] == pytest.approx([keyboards, boards])
    compared = "select census_musd, gap_cause from marts.trade_comparison where bea_musd > 0"
    assert [census for census, _ in rows(compared)] == [21, 48]
    assert sum(cause is not None for _, cause in rows(compared)) == n_gaps


def test_a_move_takes_only_the_lines_that_census_files_as_its_evidence_says():
    naics = {"8473301180": "334418", "8473305100": "315250", "8538903000": "334418"}
    rows = place(
        {("1", "847330"): 100, ("1", "853890"): 100}, [("file", *line) for line in naics.items()]
    )
    assert rows(MAPPED) == [
        ("847330", "315000", 0.5, 6),
        ("847330", "334118", 0.5, 6),
        ("853890", "334418", 1, 6),
    ]


def test_a_partial_file_is_divided_by_beas_imports():
    rows = place({("1", "6101101010"): 15}, [("file", "6101101010", "315250")])
    assert rows(SHARES) == [("1", "315000", 15, 0.25)]
    assert rows("select is_partial from core.trade_coverage") == [(True,)]


def test_a_whole_year_without_a_large_partner_is_warned_of(caplog):
    partners = ("1220", "2010", "5880")
    place({(code, "6101101010"): 70 for code in partners}, [("file", "6101101010", "315250")])
    assert "Cases: 1: trade_year 2024, lacks China" in caplog.text
