import pytest

from tests.census_files import HTS_NAICS, SCHEDULE_C, rows_read
from tests.resaving import as_xlsx, source_of
from transforms.errors import InputError
from warehouse.readers.recognition import recognise


def test_the_last_sheet_of_a_concordance_is_read():
    book = as_xlsx(HTS_NAICS[:2], January=HTS_NAICS)
    assert rows_read(source_of(book))["hts_code"].to_list() == ["0101210010"]


def test_a_list_of_many_years_gives_each_codes_latest_entry():
    text = "commodity,year,naics\n8703230140,2023,336110\n8703230140,2022,336111\n"
    assert rows_read(source_of(text)).rows() == [("8703230140", "336110", None, None)]


def test_vintages_may_run_either_way():
    text = "2012 NAICS Code,2017 NAICS Code\n211111,211120\n"
    assert rows_read(source_of(text)).rows() == [(2017, "211120", 2012, "211111")]


def test_isic_rows_marked_with_an_asterisk_are_links_and_not_footnotes():
    book = as_xlsx(
        [
            ["Part of NAICS US", "2017\nNAICS\nUS", "ISIC 4.0"],
            [None, 0, 9810],
            [None, 111110, 111],
            ["*", 111998, 12],
        ]
    )
    assert rows_read(source_of(book)).rows() == [("111110", "0111"), ("111998", "0120")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_schedule_c_keeps_namibia_and_the_name_that_overruns_its_column(encoding):
    countries = rows_read(source_of(SCHEDULE_C.encode(encoding)))
    iso2 = dict(countries.select("country_code", "iso2").rows())
    assert (len(iso2), iso2["7920"], iso2["7660"]) == (13, "NA", "CD")


def test_schedule_c_saved_from_a_spreadsheet():
    book = as_xlsx([["Code", "Name", "ISO Code"], ["-----"], [7920, "Namibia", "NA"]])
    assert rows_read(source_of(book)).rows() == [("7920", "Namibia", "NA")]


REFUSALS = {
    "row 3.*listed earlier with another": "commodity,naics\n101210010,112920\n101210010,112990\n",
    "row 2.*not a ten-digit code": "hts,naics\n84713001,334111\n",
    "row 2.*not a six-character NAICS": "commodity,naics\n8471300100,3341\n",
    "row 2.*rounded as if": "commodity,naics\n8.47E+09,334111\n",
    "headings but no codes": "commodity,naics\n",
    "without `commodity` or `naics`": "commodity,descriptn,naixs\n8471300100,LAPTOPS,334111\n",
    "looks like an HTS-NAICS concordance": "8471300100,334111\n" * 5,
    "row 7.*not a line of Schedule C": SCHEDULE_C.replace("2010     |", "2010      "),
    "Schedule C without its headings": SCHEDULE_C.replace("ISO Code", "IS"),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        recognise(source_of(REFUSALS[cause]))
