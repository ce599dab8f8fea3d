import csv
import json

import openpyxl
import pyarrow.parquet
import pytest

from warehouse.export import excel
from warehouse.export.files import DICTIONARY

FORMULAS = [
    "=1+1",
    "+1",
    "-1",
    "@SUM(A1)",
    "\t=1",
    "{=1+1}",
    "https://example.org",
    "a;=1",
    'b,"c"\n',
]


def csv_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def odd_names(edit):
    edit("delete from core.country")
    edit(
        "insert into core.country by name select '0003' as country_code, unnest(?) as country_name",
        FORMULAS,
    )


def test_parquet_holds_every_table_with_its_key_and_comments(cli, sample, sample_db, tmp_path):
    assert cli("export", tmp_path, "--format", "parquet", "--db", sample_db).code == 0
    built = sample.sql(
        "select table_name, n_rows from meta.table_state "
        "where needs is null and regexp_matches(table_name, '^(core|marts)')"
    ).fetchall()
    assert built
    for name, n_rows in built:
        assert pyarrow.parquet.read_metadata(tmp_path / f"{name}.parquet").num_rows == n_rows

    path = tmp_path / "marts.import_share.parquet"
    exported = pyarrow.parquet.read_table(path).to_pylist()
    assert (
        exported
        == sample.sql("select *, true as synthetic from marts.import_share").pl().to_dicts()
    )
    metadata = pyarrow.parquet.read_metadata(path).metadata
    assert json.loads(metadata[b"key"]) == ["year", "scope"]
    assert metadata[b"comment"].startswith(b"SYNTHETIC DATA")


def test_csv_keeps_every_digit_and_marks_synthetic_data(cli, sample, sample_db, tmp_path):
    folder = tmp_path / "it's new"
    outcome = cli(
        "export", folder, "--format", "csv", "--table", "marts.import_share", "--db", sample_db
    )
    assert "SYNTHETIC" in outcome.out
    rows = csv_rows(folder / "marts.import_share.csv")
    assert [(float(row["total"]),) for row in rows] == sample.sql(
        "select total from marts.import_share"
    ).fetchall()
    assert {row["synthetic"] for row in rows} == {"true"}
    keys = [row["column_name"] for row in csv_rows(folder / DICTIONARY) if row["is_key"] == "True"]
    assert keys == ["year", "scope"]


def test_csv_text_is_never_a_formula(cli, project, edit, odd_names, tmp_path):
    edit("update marts.import_share set total = -0.5")
    edit("update meta.build set synthetic = false")
    tables = ["--table", "core.country", "--table", "marts.import_share"]
    cli("export", tmp_path / "out", "--format", "csv", *tables, "--db", project.db)
    rows = csv_rows(tmp_path / "out/core.country.csv")
    assert [row["country_name"] for row in rows] == [f"'{t}" for t in FORMULAS[:5]] + FORMULAS[5:]
    assert ',"a;=1",' in (tmp_path / "out/core.country.csv").read_text("utf-8")
    assert rows[0]["country_code"] == "0003"
    assert "synthetic" not in rows[0]
    assert csv_rows(tmp_path / "out/marts.import_share.csv")[0]["total"] == "-0.5"


def test_an_export_replaces_the_last_and_nothing_else(cli, sample_db, tmp_path):
    (tmp_path / "mine.csv").write_text("kept")
    for table in ("core.country", "marts.import_share"):
        cli("export", tmp_path, "--format", "csv", "--table", table, "--db", sample_db)
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"mine.csv", "marts.import_share.csv", DICTIONARY}


def test_a_workbook_has_the_small_marts(cli, sample, sample_db, tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "SMALL_ROWS", 100)
    assert cli("export", tmp_path / "a.xlsx", "--db", sample_db).code == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book["contents"]["A1"].value.startswith("SYNTHETIC DATA")
    assert ("(too large)", "marts.sensitivity") in [row[:2] for row in book["contents"].values]
    assert "sensitivity" not in book.sheetnames
    headings, *rows = book["import_share"].values
    assert headings[-1] == "synthetic"
    expected = sample.sql("select year, scope, total from marts.import_share").fetchall()
    exported = [(row[0], row[1], row[headings.index("total")]) for row in rows]
    assert exported == [
        (year, scope, pytest.approx(total, 1e-15)) for year, scope, total in expected
    ]


def test_workbook_text_stays_text(cli, project, odd_names, tmp_path):
    cli("export", tmp_path / "a.xlsx", "--table", "core.country", "--db", project.db)
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["core.country"]
    columns = {column[0].value: column[1:] for column in sheet.columns}
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in columns["country_name"]] == [
        (text, "s", None) for text in FORMULAS
    ]
    assert columns["country_code"][0].value == "0003"


def test_a_table_too_long_for_a_sheet_is_refused(cli, sample_db, tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "EXCEL_ROWS", 100)
    outcome = cli("export", tmp_path / "a.xlsx", "--table", "marts.sensitivity", "--db", sample_db)
    assert (outcome.code, list(tmp_path.iterdir())) == (1, [])
    assert "more than a sheet holds" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["out"], 2, "--format parquet or csv"),
        (["out.csv"], 2, "name a folder"),
        (["a.xlsx", "--format", "csv"], 2, "--format xlsx"),
        (["a.xlsx", "--table", "marts.import_shar"], 1, "Did you mean 'marts.import_share'"),
        (["taken", "--format", "csv"], 1, "cannot be written"),
    ],
)
def test_wrong_requests(cli, sample_db, tmp_path, monkeypatch, arguments, code, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").touch()
    outcome = cli("export", *arguments, "--db", sample_db)
    assert (outcome.code, [path.name for path in tmp_path.iterdir()]) == (code, ["taken"])
    assert message in outcome.err
