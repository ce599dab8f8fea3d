import pytest

from tests import census_files
from tests.census_files import rows_read
from tests.resaving import SAVES, as_csv, source_of
from warehouse.inputs.source import Source

SAMPLES = {
    "trade": census_files.TRADE,
    "hts_naics": census_files.HTS_NAICS,
    "naics_vintage": census_files.NAICS_VINTAGE,
    "rates": [
        ["country", "hts", "rate"],
        ["Côte d'Ivoire", "0101210010", "25.5"],
        ["Korea, South", "8703230140", "7.25"],
    ],
}


@pytest.mark.parametrize("way", SAVES)
@pytest.mark.parametrize("sample", SAMPLES)
def test_a_file_saved_again_gives_the_same_rows(tmp_path, sample, way):
    (tmp_path / "renamed.dat").write_bytes(SAVES[way](SAMPLES[sample]))
    again = rows_read(Source.from_path(tmp_path / "renamed.dat"))
    assert again.rows() == rows_read(source_of(as_csv(SAMPLES[sample]))).rows()


def test_the_clean_files_give_what_they_say():
    trade = rows_read(source_of(as_csv(census_files.TRADE)))
    assert trade.select("partner", "hts_code", "value_usd", "duty_usd").row(0) == (
        "5700", "8471300100", 1234567, 308641.75,
    )  # fmt: skip
    assert rows_read(source_of(as_csv(census_files.HTS_NAICS))).row(1) == (
        "0102294024", "11211X", "00100", 'CATTLE, 12" HORNS',
    )  # fmt: skip
    assert rows_read(source_of(as_csv(census_files.NAICS_VINTAGE))).row(2) == (
        2022, "336110", 2017, "336112",
    )  # fmt: skip
