"""BEA's workbooks as generated, as people alter them, and damaged."""

import csv
import shutil
import zipfile

import openpyxl
import pytest

from transforms.errors import InputError
from warehouse.inputs.source import Source
from warehouse.readers.bea.codes import expand_naics
from warehouse.readers.bea.tables import CELL, LABEL
from warehouse.readers.recognition import recognise
from warehouse.sample.economy import Sample
from warehouse.sample.writers import bea

SHARES = "select * from marts.import_share where year <= 2023 order by all"


def cells(path):
    return sorted(recognise(Source.from_path(path)).tables[CELL].rows())


def edited(source, target, change):
    workbook = openpyxl.load_workbook(source)
    change(workbook["2017"])
    workbook.save(target)
    return target


def put(address, value):
    return lambda sheet: sheet.__setitem__(address, value)


@pytest.fixture
def use_table(sample_data):
    return sample_data / "bea" / "IOUse_Detail.xlsx"


def test_a_matrix_holds_the_numbers_that_were_written(use_table):
    read = recognise(Source.from_path(use_table))
    assert (read.kind, read.years, read.redefinition) == ("bea_use_detail", (2007, 2017), "after")
    written = Sample().tables(2012).use
    assert sorted(read.tables[CELL].filter(year=2012)["value_musd"]) == sorted(
        written[written != 0]
    )


@pytest.mark.parametrize("name", ["IOUse_Detail.xlsx", "PCEBridge_Detail.xlsx"])
def test_headers_are_found_by_looking_and_the_year_comes_from_the_sheet(
    sample_data, tmp_path, name
):
    def shift(sheet):
        sheet.insert_rows(1, 3)
        sheet.insert_cols(1, 2)
        sheet.title = "Sheet1"

    original = sample_data / "bea" / name
    assert cells(edited(original, tmp_path / "download 1999.bin.xlsx", shift)) == cells(original)


def test_a_sheet_saved_as_csv_reads_alike(use_table, tmp_path):
    with (tmp_path / "use.csv").open("w", newline="", encoding="utf-16") as file:
        csv.writer(file, delimiter=";").writerows(openpyxl.load_workbook(use_table)["2017"].values)
    assert cells(tmp_path / "use.csv") == [row for row in cells(use_table) if 2017 in row[-1:]]


def test_a_name_that_starts_like_a_total_is_no_total(use_table, tmp_path):
    path = edited(use_table, tmp_path / "use.xlsx", put("B7", "Totalizing fluid meters"))
    assert "Totalizing fluid meters" in recognise(Source.from_path(path)).tables[LABEL]["name"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (put("D8", "(D)"), r"sheet '2017', row 8, column D: '\(D\)' is not a number"),
        (put("A8", "1111B0"), "the code 1111B0 stands 2 times"),
        (put("A8", None), "row 8 holds values"),
        (put("A1", "Use Table, After Redefinitions, 2016"), "years 2016 and 2017"),
        (put("A1", "Make Table, 2017"), "neither before nor after"),
        (put("A2", "[Billions of dollars]"), "not in millions"),
    ],
)
def test_a_damaged_sheet_is_refused_with_its_place(use_table, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        cells(edited(use_table, tmp_path / "use.xlsx", change))


def test_naics_ranges_expand():
    assert expand_naics("11113-5, 23*, 332111-2") == [
        "11113",
        "11114",
        "11115",
        "23",
        "332111",
        "332112",
    ]
    assert expand_naics("n.a.") == [None]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("IOMake_Detail.xlsx", lambda sheet: sheet.delete_rows(8), "IOMake_Detail.xlsx"),
        ("PCEBridge_Summary.xlsx", put("I7", 99_999), "PCEBridge_Summary.xlsx"),
    ],
)
def test_a_failed_audit_names_the_file_and_leaves_the_warehouse(
    project, cli, name, change, message
):
    path, before = project.data / "bea" / name, project.db.read_bytes()
    edited(path, path, change)
    outcome = cli("refresh", "--offline", "--data", project.data, "--db", project.db)
    assert outcome.code == 1
    assert message in outcome.err.splitlines()[-1]
    assert project.db.read_bytes() == before


def test_a_supply_use_table_is_passed_over_and_named_if_the_right_one_is_missing(project, cli):
    right = project.data / "bea" / "IOUse_Detail.xlsx"
    title = put("A1", "The Use of Commodities by Industries, 2017")
    wrong = edited(right, project.data / "supply-use.xlsx", title)
    assert not recognise(Source.from_path(wrong)).tables
    right.unlink()
    outcome = cli("refresh", "--offline", "--data", project.data, "--db", project.db)
    assert outcome.code == 1
    assert "Use table is missing" in outcome.err
    assert "supply-use.xlsx is not used. A table of BEA's supply-use framework" in outcome.err


def test_a_new_release_and_benchmark_in_a_zip_need_no_change_and_bea_alone_is_enough(
    project, cli, tmp_path
):
    old = project.rows(SHARES)
    for folder in (path for path in project.data.iterdir() if path.is_dir()):
        shutil.rmtree(folder)
    bea.write(Sample(years=tuple(range(2005, 2025)), benchmarks=(2007, 2012, 2017, 2022)), tmp_path)
    with zipfile.ZipFile(project.data / "release.zip", "w") as archive:
        for path in (tmp_path / "bea").iterdir():
            archive.write(path, path.name)
    (project.data / "notes.txt").write_text("Ask about the bridge.\n")
    project.refresh()

    assert project.rows("select max(year) from marts.import_share") == [(2024,)]
    new = project.rows(SHARES)
    up_to_2017 = sum(row[0] <= 2017 for row in old)
    assert [row[-1] for row in new[:up_to_2017]] == pytest.approx(
        [row[-1] for row in old[:up_to_2017]]
    )
    assert new[-1][-1] != pytest.approx(old[-1][-1])
    status = cli("status", "--db", project.db, "--format", "json").json()
    details = {(row["section"], row["name"]): row["detail"] for row in status}
    assert "Census" in details["missing", "marts.tariff_exposure"]
    assert ("unread", "notes.txt") in details
    assert "Census" in cli("query", "from marts.tariff_exposure", "--db", project.db).err


def test_a_whole_set_before_redefinitions_works_and_is_flagged(project, cli):
    for folder in project.data.iterdir():
        if folder.is_dir() and folder.name not in ("bea", "census"):
            shutil.rmtree(folder)
    for path in (project.data / "bea").iterdir():
        workbook = openpyxl.load_workbook(path)
        for sheet in workbook:
            sheet["A1"] = sheet["A1"].value.replace("After", "Before")
        workbook.save(path)
    project.refresh()
    assert project.rows("select redefinition from meta.build") == [("before",)]
    for command in (["status"], ["scenario", "--rate", "all=10%"], ["replicate"]):
        words = " ".join(cli(*command, "--db", project.db).out.split())
        assert "departs from the paper" in words or "before redefinitions" in words
