import json

import pytest

from tests.census_files import bulk_record, rows_read
from tests.resaving import as_xlsx, source_of
from transforms.errors import InputError
from warehouse.inputs import source
from warehouse.readers.recognition import recognise

API = "CTY_CODE,I_COMMODITY,CON_VAL_YR,time\n"


def lines(data, *columns):
    wanted = columns or ("partner", "hts_code", "span", "month_number", "value_usd")
    return sorted(rows_read(source_of(data)).select(wanted).rows())


def dataweb(rows, duties=(), **changes):
    query = {
        "Download Date": "2025-04-22",
        "Trade Flow": "Imports For Consumption",
        "Data Format": "1",
        "Select Type": "Full Years",
        "Years": "2024",
        "Timeframe Aggregation": "Annual",
    } | {name.replace("_", " "): value for name, value in changes.items()}
    return as_xlsx(rows, Query_Parameters=list(query.items()), Calculated_Duties=duties)


DATAWEB_KEYS = ["Data Type", "Country", "Year", "HTS Number"]
DATAWEB = [[*DATAWEB_KEYS, "Customs Value"], ["Customs Value", "Namibia", 2024, "8471.30.0100", 80]]


def test_bulk_records_are_summed_over_districts_and_pieces(monkeypatch):
    monkeypatch.setattr(source, "PIECE_BYTES", 1000)
    text = (
        bulk_record("0101210010", "5700", "07", "202412", month=(10, 1), year=(100, 25))
        + bulk_record("8471300100", "5700", "07", "202412", year=(5, 0))
        + bulk_record("0101210010", "5700", "09", "202412", month=(20, 2), year=(300, 75))
    )
    assert lines(text, "hts_code", "span", "value_usd", "duty_usd") == [
        ("0101210010", "month", 30, 3),
        ("0101210010", "year_to_date", 400, 100),
        ("8471300100", "year_to_date", 5, 0),
    ]


def test_an_api_answer_marks_groups_and_prefers_consumption():
    answer = [
        ["CTY_CODE", "GEN_VAL_MO", "CON_VAL_MO", "I_COMMODITY", "time", "I_COMMODITY"],
        *(
            [code, "99", "50", "310311", "2026-03", "310311"]
            for code in ["-", "0022", "5XXX", "5700"]
        ),
        ["5700", "99", "50", "-", "2026-03", "-"],
    ]
    assert lines(json.dumps(answer), "partner", "is_aggregate", "value_usd") == [
        ("-", True, 50), ("0022", True, 50), ("5700", False, 50), ("5XXX", True, 50),
    ]  # fmt: skip


def test_usa_trade_online_periods_and_descriptions():
    text = """"My report"
"Commodity","Time","Country","Customs Value (Gen) ($US)",
"All Commodities","2024","Canada","9,999"
"0101210010 Horses, Live (no)","2024","Canada","1,200"
"0101210010 Horses, Live (no)","March 2024","Canada","100"
"290511 2-propanol, Total","2025 through March","Canada","300"
"""
    assert lines(text) == [
        ("Canada", "0101210010", "month", 3, 100),
        ("Canada", "0101210010", "year_to_date", 12, 1200),
        ("Canada", "290511", "year_to_date", 3, 300),
    ]
    assert "General imports" in recognise(source_of(text)).note


def test_dataweb_duties_come_from_their_own_sheet():
    duties = [
        [*DATAWEB_KEYS, "Calculated Duties"],
        ["Calculated Duties", "Namibia", 2024, "8471300100", 20],
    ]
    export = dataweb([*DATAWEB, ["Total:", None, None, None, "80"]], duties)
    assert lines(export, "basis", "value_usd", "duty_usd") == [("consumption", 80, 20)]


def test_dataweb_years_and_months_side_by_side():
    years = "Data Type,Country,HTS Number,2023,2024\nCustoms Value,China,8471,,7\n"
    assert lines(years, "trade_year", "value_usd") == [(2024, 7)]
    months = "Data Type,Country,HTS Number,Year,January,February\n"
    months += "Customs Value,China,8471,2024,3,4\nFirst Unit of Quantity,China,8471,2024,9,9\n"
    assert lines(months, "span", "month_number", "value_usd") == [("month", 1, 3), ("month", 2, 4)]


def test_comtrade_keeps_only_what_the_us_imports():
    text = "refYear,refMonth,reporterISO,flowCode,partnerISO,cmdCode,primaryValue\n"
    text += "2017,52,USA,M,CHN,010129,5\n2017,52,USA,X,CHN,010129,6\n2017,52,CAN,M,CHN,010129,7\n"
    assert lines(text) == [("CHN", "010129", "year_to_date", 12, 5)]


def test_a_withheld_value_is_null_and_a_dash_is_no_trade():
    text = API + "5700,8471,(D),2024-12\n5700,8472,-,2024-12\n5700,8473,1,2024-12\n"
    assert lines(text, "hts_code", "value_usd") == [("8471", None), ("8473", 1)]


RECORD = bulk_record("0101210010", "5700", "07", "202412", year=(100, 25))
REFUSALS = {
    "row 3, column I_COMMODITY: '8.47E.09'": API + "5700,8471,1,2024\n5700,8.47E+09,1,2024\n",
    "'-5' is negative": API + "5700,8471,-5,2024-12\n",
    "only world or regional totals": API + "-,8471,5,2024-12\n",
    "holds no US imports": API,
    "does not say which months": API + "5700,8471,5,2025 YTD\n",
    "speaks of 'thousands'": "In thousands of dollars\n" + API + "5700,8471,5,2024\n",
    "no month is given": "CTY_CODE,I_COMMODITY,CON_VAL_MO,YEAR\n5700,8471,5,2024\n",
    "no column of periods": "CTY_CODE,I_COMMODITY,CON_VAL_YR\n5700,8471,5\n",
    "no column of partners": "I_COMMODITY,CON_VAL_YR,time\n8471,5,2024\n",
    "no column of tariff codes": "CTY_CODE,NAICS,CON_VAL_YR,time\n5700,334111,5,2024\n",
    "holds US exports": "CTY_CODE,E_COMMODITY,ALL_VAL_YR,time\n5700,8471,5,2024\n",
    "looks like trade data, but its headings": "5700,8471300100,5,2024-12\n" * 5,
    "JSON is cut off": '[["CTY_CODE","I_COMMODITY"],["5700"',
    "row 2: the record has 300 characters": RECORD + RECORD[:299] + "1",
    "row 2: the record repeats": RECORD + RECORD,
    "row 1: '1x0' is not a value of the field con_val_yr": RECORD.replace(" 100", " 1x0"),
    "holds 'Domestic Exports'": dataweb(DATAWEB, Trade_Flow="Domestic Exports"),
    "data format '1000'": dataweb(DATAWEB, Data_Format="1000"),
    "sums 'Year-to-Date'": dataweb(DATAWEB, Select_Type="Year-to-Date"),
    "before 2024 had ended": dataweb(DATAWEB, Download_Date="2024-06-01"),
    "a web page": "<!DOCTYPE html><title>Request rejected</title>",
    "the file is empty": "",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(InputError, match=f"^table.csv.*{cause}"):
        recognise(source_of(REFUSALS[cause]))


def test_the_other_members_of_a_bulk_zip_do_not_stop_a_refresh():
    commodity = "0101210010HORSES, LIVE, PUREBRED".ljust(66) + "202412" + "5".rjust(15) * 30 + "\n"
    assert recognise(source_of(commodity * 9, "IMDB2412.ZIP/IMP_COMM.TXT")) is None
    countries = "1010       Greenland\n1220       Canada\n"
    assert recognise(source_of(countries, "IMDB2412.ZIP/COUNTRY.TXT")) is None


@pytest.mark.parametrize(
    ("text", "is_trade"),
    [
        ("year,country,hts,value\n2024,China,8471,120000\n", True),
        ("year,country,hts,value\n2024,China,8471,0.25\n", False),
        ("year,country,hts,imports,tariff_rate\n2024,China,8471,120000,25\n", False),
        ("CTY_CODE,I_COMMODITY,rate\n5700,8471,25%\n", False),
    ],
)
def test_a_table_of_rates_is_not_taken_for_trade(text, is_trade):
    reading = recognise(source_of(text))
    assert (reading is not None and reading.kind == "census_trade") == is_trade
