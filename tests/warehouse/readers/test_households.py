"""BLS's Consumer Expenditure tables, and the shares of PCE that follow from them."""

import duckdb
import polars as pl
import pytest

from tests.resaving import SAVES, as_csv, source_of
from transforms.errors import InputError
from transforms.sql_files import SQL_FOLDER
from warehouse.readers.households import HOUSEHOLD_SURVEY
from warehouse.readers.recognition import recognise

RENT = "Estimated monthly rental value of owned home"
TABLE = [
    ["Table 1300. Age of reference person: Annual expenditure means, Surveys, 2024"],
    ["Item", "All\nconsumer\nunits", "Young", "Old", "", ""],
    ["", "", "", "Total", "65-74", "75 and\nolder"],
    ["Number of consumer units (in thousands) a/", 100, 50, 50, 30, 20],
    ["Income before taxes"],
    ["Mean", 700, 1000, 400, 500, 250],
    ["SE", 7, 10, 4, 5, 2],
    ["People", 2.4, 3, 1.8, 2, 1.5],
    ["Never attended and other", "c/", "d/", "d/", "d/", "d/"],
    ["Average annual expenditures"],
    ["Mean", 620, 800, 440, 600, 200],
    ["Furniture"],
    ["Mean", 31, 50, 12, "20 b/", "d/"],
    ["Share", 5.0, 6.3, 2.7, 3.3, "c/"],
    ["Gasoline, other fuels, and motor oil", 21, 20, 22, "e/", "e/"],
    [RENT],
    ["Mean", 15, 10, 20, 20, 20],
    ["b Data have an RSE of 25 percent or more. Use them with caution."],
    ["c Value is too small to display."],
    ["d No data reported."],
    ["e Data are suppressed due to the Relative Standard Error."],
]


def padded(rows):
    return [[*map(str, row), *[""] * (6 - len(row))] for row in rows]


def read(rows=TABLE, save=as_csv):
    return recognise(source_of(save(padded(rows))))


def changed(label, row):
    return [row if each[0].startswith(label) else each for each in TABLE]


@pytest.mark.parametrize("save", ["xlsx", "unicode text"])
def test_the_finest_groups_are_read_with_each_mark_as_its_footnote_says(save):
    reading = read(save=SAVES[save])
    rows = reading.tables[HOUSEHOLD_SURVEY]
    assert rows.select("grouping", "survey_year").unique().rows() == [("age", 2024)]
    assert rows.filter(item="furniture").select("group_rank", "group_name", "mean").rows() == [
        (0, "All consumer units", 31),
        (1, "Young", 50),
        (2, "Old: 65-74", 20),
        (3, "Old: 75 and older", 0),
    ]
    assert rows.filter(item="gasoline and other fuels")["mean"].to_list() == [21, 20, None, None]
    assert "Old: Total" in reading.note and "2 suppressed" in reading.note


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (TABLE[1:], "lacks the title"),
        (TABLE[:15], "no figures for 'estimated monthly rental value"),
        (changed("Item", ["Item", "Aggregate", "Young", "Old"]), "not All consumer units"),
        (changed("Number", ["Number of consumer units", 110, 50, 50, 30, 20]), "do not add up"),
        (changed("People", ["People", 2.4, 0, 1.8, 2, 1.5]), "'people' is not above 0"),
        (changed("Gasoline", ["Gasoline", 21, 200, 22, 22, 22]), "row 15.*averages 111"),
        (changed("Gasoline", ["Gasoline", 21, "x/", 22, 22, 22]), "row 15, column C"),
        (changed("Gasoline", ["Gasoline", 21, "", 22, 22, 22]), "row 15, column C"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read(rows)


def test_shares_of_pce_by_hand():
    newest = read().tables[HOUSEHOLD_SURVEY].with_columns(source_file=pl.lit("b"))
    older = newest.with_columns(source_file=pl.lit("a"), survey_year=2020, mean=1.0)
    connection = duckdb.connect()
    connection.register("survey", pl.concat([older, newest]).to_arrow())
    connection.execute("""
        create schema raw; create schema core;
        create table raw.household_survey as from survey;
        create table core.category as
        select unnest([25, 115, 162, 170, 342]) as category_line, '' as category_name
    """)
    for table in ("category_survey_item", "household_group", "household_share"):
        query = (SQL_FOLDER / "core" / f"{table}.sql").read_text()
        connection.execute(f"create table core.{table} as {query}")
    shares = connection.sql("""
        select category_line, list(share order by group_rank)
        from core.household_share where grouping = 'age' group by all
    """).fetchall()
    assert dict(shares) == {
        25: pytest.approx([2500 / 3100, 600 / 3100, 0]),
        # The suppressed groups share the remaining 1,100 as they do total spending, 18 to 4.
        115: pytest.approx([1000 / 2100, 900 / 2100, 200 / 2100]),
        162: pytest.approx([1 / 3, 0.4, 4 / 15]),  # owners' rent follows rental value
        170: pytest.approx([40 / 62, 18 / 62, 4 / 62]),  # no such item: total spending
        342: pytest.approx([150 / 240, 60 / 240, 30 / 240]),  # nonprofits: by the person
    }
