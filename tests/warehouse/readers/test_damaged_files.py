"""Seeded damage to trade files and concordances: a clear refusal, and never a traceback."""

import json
import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.census_files import HTS_NAICS, SCHEDULE_C, TRADE, bulk_record, rows_read
from tests.resaving import SAVES, as_csv, as_zip, source_of
from transforms.errors import InputError
from warehouse.inputs.files import DataFile
from warehouse.inputs.source import open_sources
from warehouse.readers.recognition import recognise

BULK = "".join(bulk_record("0101210010", "5700", f"0{n}", "202412", year=(9, 1)) for n in range(3))
CHECKSUMMED = {
    "trade.csv.gz": SAVES["gzip"](TRADE),
    "trade.xlsx": SAVES["xlsx"](TRADE),
    "concordance.zip": SAVES["zipped xlsx"](HTS_NAICS),
    "IMDB2412.ZIP": as_zip({"IMP_DETL.TXT": BULK}),
}
UNCHECKED = {
    "trade.csv": as_csv(TRADE),
    "trade.tsv": SAVES["unicode text"](TRADE),
    "trade.json": json.dumps(TRADE).encode(),
    "trade.parquet": SAVES["parquet"](TRADE),
    "trade.dta": SAVES["stata"](TRADE),
    "concordance.xls": SAVES["xls"](HTS_NAICS),
    "IMP_DETL.TXT": BULK.encode(),
    "country.txt": SCHEDULE_C.encode(),
}


@st.composite
def damaged(draw, files):
    random = Random(draw(st.integers(0, 10**6)))
    name = random.choice(sorted(files))
    data, at = bytearray(files[name]), random.randrange(len(files[name]))
    length, filling = random.choice(
        [(len(data), b""), (1, random.randbytes(1)), (20, bytes(20)), (9, b""), (0, b'"')]
    )
    data[at : at + length] = filling
    return name, bytes(data)


@pytest.fixture(scope="module")
def sources_of(tmp_path_factory):
    path = tmp_path_factory.mktemp("damaged") / "file"

    def write(name, data):
        path.write_bytes(data)
        return open_sources(DataFile(name, path))

    return write


def assert_is_clear(error, name):
    assert error.file.startswith(name)
    assert error.cause.endswith((".", "?")) and error.remedy.endswith(".")
    assert "\n" not in str(error)


@settings(max_examples=80)
@given(damage=damaged(CHECKSUMMED))
def test_a_packed_file_is_read_exactly_or_refused(sources_of, damage):
    name, data = damage
    [whole] = [rows_read(source).rows() for source in sources_of(name, CHECKSUMMED[name])]
    try:
        assert [rows_read(source).rows() for source in sources_of(name, data)] == [whole]
    except InputError as error:
        assert_is_clear(error, name)


@settings(max_examples=200)
@given(damage=damaged(UNCHECKED))
def test_no_damage_gives_any_other_error(sources_of, damage):
    """Without a checksum, a changed digit cannot be told from a true one."""
    name, data = damage
    try:
        for source in sources_of(name, data):
            recognise(source)
    except InputError as error:
        assert_is_clear(error, name)


@settings(max_examples=40)
@given(
    row=st.integers(1, len(TRADE) - 1),
    column=st.sampled_from(["I_COMMODITY", "CON_VAL_YR", "time"]),
    junk=st.sampled_from(["", "n/a", "#REF!", "NaN", "1.2.3", "-1e99", "'; drop table x", "O"]),
)
def test_a_spoilt_cell_is_refused_with_its_place(row, column, junk):
    rows = [list(cells) for cells in TRADE]
    rows[row][TRADE[0].index(column)] = junk
    with pytest.raises(InputError, match=f"row {row + 1}, column {column}: .*{re.escape(junk)}"):
        recognise(source_of(as_csv(rows)))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("cut.zip", CHECKSUMMED["IMDB2412.ZIP"][:-30]),
        ("it's; twice.csv", as_csv([*TRADE, TRADE[1]])),
        ("page.xlsx", b"<html>Access denied</html>"),
    ],
    ids=["cut", "repeated", "web page"],
)
def test_a_refusal_leaves_the_warehouse_as_it_was(project, cli, name, data):
    before = project.db.read_bytes()
    (project.data / name).write_bytes(data)
    outcome = cli("refresh", "--offline", "--data", project.data, "--db", project.db)
    assert outcome.code == 1
    assert name in " ".join(outcome.err.split()) and "Traceback" not in outcome.err
    assert project.db.read_bytes() == before
