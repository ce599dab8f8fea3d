import gzip
import json
from datetime import date

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.resaving import SAVES
from transforms.errors import InputError
from warehouse.inputs.source import Source
from warehouse.readers.prices.ces_industries import naics_codes
from warehouse.readers.recognition import recognise
from warehouse.sample.saving import save_workbook

JANUARY, MARCH = date(2025, 1, 1), date(2025, 3, 1)
BLS = (
    "series_id      \tyear\tperiod\t  value\tfootnote_codes\r\n"
    "EIUIZ315       \t2025\tM01\t  101.5\t\r\n"
    "EIUIZ315       \t2025\tM02\t      -\tX\r\n"
    "EIUIZ315       \t2025\tM03\t 1102.0\tP\r\n"
    "EIUIZ315       \t2025\tM13\t  103.0\t\r\n"
    "EIUIY315       \t2025\tM01\t   -4.0\t\r\n"
)
NIPA = '%SeriesCode,Period,Value\nDPCCRG,2025M01,"101.5"\nDPCCRG,2025M03,"1,102.0"\nDPCERC,2025M01,"9,000"\n'
FRED = "observation_date,PCEPILFE\n2025-01-01,101.5\n2025-02-01,.\n2025-03-01,1102\n"
VALUES = [("M01", "101.5"), ("M02", "-"), ("M03", "1,102.0")]
BLS_ANSWER = json.dumps(
    {
        "status": "REQUEST_SUCCEEDED",
        "Results": {"series": [{"seriesID": "EIUIZ315", "data": [{"year": "2025", "period": period, "value": value} for period, value in VALUES]}]},
    }
)  # fmt: skip
BEA_ANSWER = json.dumps(
    {"BEAAPI": {"Results": {"Data": [{"SeriesCode": "DPCCRG", "TimePeriod": f"2025{period}", "DataValue": value} for period, value in VALUES]}}}
)  # fmt: skip
MONTH_NAMES = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
REPORT = (
    f"Original Data Value\nSeries Id:,EIUIZ315\nYear,{MONTH_NAMES}\n2025,101.5,,1102(P),,,,,,,,,\n"
)
PRICE_TITLE = "Table 2.4.4U. Price Indexes for Personal Consumption Expenditures by Type of Product"


def read(folder, content):
    path = folder / "download"
    if isinstance(content, dict):
        save_workbook(path, content)
    elif isinstance(content, pl.DataFrame):
        content.write_parquet(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return recognise(Source.from_path(path))


def rows(reading):
    return [
        row
        for frame in reading.tables.values()
        for row in frame.select("series_id", "month", "value").rows()
    ]


@pytest.mark.parametrize(
    ("series", "content"),
    [
        ("EIUIZ315", BLS),
        ("EIUIZ315", BLS.encode("utf-16")),
        ("EIUIZ315", gzip.compress(BLS.encode())),
        ("EIUIZ315", BLS.replace("\t", ";").replace(".", ",")),
        ("EIUIZ315", BLS + BLS),
        ("EIUIZ315", BLS_ANSWER),
        ("EIUIZ315", REPORT),
        ("EIUIZ315", FRED.replace("PCEPILFE", "IZ315")),
        ("CES0500000003", BLS.replace("EIUIZ315", "CES0500000003").replace("EIUIY315", "CEU0500000003")),
        *(("PCU325---325---", text.replace("EIUIZ315", "PCU325---325---")) for text in (BLS, BLS_ANSWER, REPORT)),
        ("DPCCRG", NIPA),
        ("DPCCRG", BEA_ANSWER),
        ("DPCCRG", FRED),
        ("DPCCRG", FRED.replace("PCEPILFE", "PCEPILFE_20250430")),
        ("DPCCRG", "DATE,pcepilfe,UNRATE\n1/1/2025,101.5,4\n2/1/2025,#N/A,4\n3/1/2025,1102,4\n"),
        ("DAPPRG", FRED.replace("PCEPILFE", "DAPPRG3M086SBEA")),
        ("DPCERG", pl.DataFrame({"date": [JANUARY, date(2025, 2, 1), MARCH], "PCEPI": [101.5, None, 1102]})),
        (
            "DPCCRG",
            {
                "changes": [["Table 2.8.7. Percent Change"], ["Line", "", "", "2025M01"], [1, "Core", "DPCCRG", 0.2]],
                "levels": [[PRICE_TITLE], ["Line", "", "", "2025M01", "2025M02", "2025M03"], [1, "Core", "DPCCRG", 101.5, ".....", 1102]],
            },
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 15 else "file",
)  # fmt: skip
def test_every_layout_gives_the_same_levels(tmp_path, series, content):
    assert rows(read(tmp_path, content)) == [(series, JANUARY, 101.5), (series, MARCH, 1102)]


@pytest.mark.parametrize("way", SAVES)
def test_a_file_saved_again_gives_the_same_levels(tmp_path, way):
    fred = [
        ["DATE", "PCEPILFE"],
        ["2025-01-01", "101.5"],
        ["2025-03-01", "1102.25"],
        ["2025-04-01", "99"],
    ]
    nipa = [
        ["%SeriesCode", "Period", "Value"],
        *(["DPCCRG", day[:7].replace("-", "M"), value] for day, value in fred[1:]),
    ]
    bls = [
        ["series_id", "year", "period", "value"],
        *(["EIUIR", "2025", f"M{day[5:7]}", value] for day, value in fred[1:]),
    ]
    for table in (fred, nipa, bls):
        levels = [row[1:] for row in rows(read(tmp_path, SAVES[way](table)))]
        assert levels == [(JANUARY, 101.5), (MARCH, 1102.25), (date(2025, 4, 1), 99)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FRED.replace("PCEPILFE", "PCEPILFE_PC1"), "percent changes from a year earlier"),
        ("DATE,PCEPILFE\n2025-01-01,2.7\n2025-02-01,2.9\n", "look like percent changes"),
        ("DATE,IR\n2025-01-01,20.1\n2025-02-01,-0.4\n", "row 3.*may hold changes"),
        ("DATE,IR\n2025-01-01,140\n2025-04-01,141\n", "quarterly or annual"),
        (BLS.replace("101.5", "n/a"), "row 2, column value: 'n/a' is not a number"),
        (BLS.replace("EIUIZ315", "<b>EIUIZ315</b>", 1), "row 2.*not a series code"),
        (BLS.replace("M03", "M3"), "no BLS period"),
        (BLS.replace("M03", "M01"), "EIUIZ315, 2025-01: it has two values"),
        (BLS_ANSWER[:-20], "cut off"),
        (BLS_ANSWER.replace("EIUIZ315", "CUUR0000SA0"), "CUUR0000SA0.*ei.data.03"),
        ('{"status": "REQUEST_NOT_PROCESSED", "message": ["Daily threshold"]}', "Daily threshold"),
        (REPORT.replace("Original Data Value", "12-Month Percent Change"), "changes in EIUIZ315"),
        (BEA_ANSWER.replace("DPCCRG", "DPCERC"), "U20404"),
        ('{"BEAAPI": {"Error": {"APIErrorDescription": "Invalid key"}}}', "Invalid key"),
        (f"{PRICE_TITLE}\nLine,,2025,2025\nLine,,JAN,FEB\n1,Goods,101,102\n", "interactive tables"),
    ],
    ids=lambda value: value[:20],
)
def test_a_wrong_file_is_refused_by_name(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "content", [BLS.replace("EIUIZ", "EIUIY"), NIPA.replace("M01", "Q1").replace("M03", "Q2")]
)
def test_a_publishers_other_file_is_listed_as_unused(tmp_path, content):
    reading = read(tmp_path, content)
    assert not reading.tables
    assert reading.note.startswith("Not used")


@pytest.mark.parametrize("dates", [("1/1/59", "2/1/59", "3/1/25"), ("Jan-59", "Feb-59", "Mar-25")])
def test_a_long_history_with_two_digit_years_stays_in_the_past(tmp_path, dates):
    text = "DATE,PCEPILFE\n" + "".join(f"{day},100\n" for day in dates)
    months = [month for _, month, _ in rows(read(tmp_path, text))]
    assert months == [date(1959, 1, 1), date(1959, 2, 1), MARCH]


def test_the_note_says_what_was_kept(tmp_path):
    assert read(tmp_path, BLS).note.startswith("Kept only")
    assert read(tmp_path, NIPA).note.startswith("Kept only")


@pytest.mark.parametrize(
    ("listed", "codes"),
    [
        ("3361,2,3", ["3361", "3362", "3363"]),
        ("221111,3-5", ["221111", "221113", "221114", "221115"]),
        ("332200;991,9", ["3322", "332991", "332999"]),
        ("3122,60", ["3122", "316"]),
    ],
)
def test_bls_lists_of_naics_codes(listed, codes):
    assert naics_codes(listed) == codes


@pytest.mark.parametrize("content", [BLS, NIPA, FRED, BLS_ANSWER, BEA_ANSWER, REPORT], ids=range(6))
@given(data=st.data())
def test_damage_gives_levels_or_a_clear_error(tmp_path_factory, content, data):
    start = data.draw(st.integers(0, len(content)))
    patch = data.draw(st.text('09-.,"\t\n{}[]x', max_size=3))
    damaged = content[:start] + patch + content[start + data.draw(st.integers(0, 12)) :]
    try:
        reading = read(tmp_path_factory.mktemp("damaged"), damaged)
    except InputError as error:
        assert error.cause and error.remedy
    else:
        assert all(value > 0 for _, _, value in (rows(reading) if reading else []))
