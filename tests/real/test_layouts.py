"""Files as people hold them: each loads as what it is, or is refused with what to get instead."""

import re

import openpyxl
import pytest

from transforms.errors import InputError
from warehouse.inputs.files import find_files
from warehouse.inputs.source import Source
from warehouse.readers.recognition import recognise

KINDS = {
    "bea/BEA-Industry-and-Commodity-Codes-and-NAICS-Concordance.xlsx": "bea_codes",
    "bea/IOMake_Before_Redefinitions_PRO_1997-2023_Summary.xlsx": "bea_make_summary",
    "bea/PCEBridge_Summary.xlsx": "bea_bridge_summary",
    "bea/bea_import_matrix_summary_2024.xlsx": "bea_import_summary",
    "census/2017_NAICS_to_ISIC_4.xlsx": "census_naics_isic",
    "census/2017_to_2012_NAICS.xlsx": "census_naics_vintage",
    "census/DataWeb-Query-Export.xlsx": "census_trade",
    "census/IMP_DETL_sample.txt": "census_trade",
    "census/api_2024_with_duties.parquet": "census_trade",
    "census/census_imports_hs10_2026-03_line.json": "census_trade",
    "census/usa_trade_online.csv": "census_trade",
    "nipa/Section2All_xls.xlsx": "nipa_prices",
    "tariffs/TrumpTariffs-CHN-hs6.dta": "product_list",
}
# What the message must call the file, and what it must offer instead.
REFUSALS = {
    "bea/itable_make.csv": ("interactive tables", "xlsx"),
    "bls/bls_api_v2_trimmed.json": ("BLS's API", "EIUIZ"),
    "eurostat/jsonstat2_nama_10_gdp.json": ("nama_10_gdp", "naio_10_cp1610"),
    "eurostat/sdmx_csv_labels_icw_sr_10.csv": ("icw_sr_10", "naio_10_cp1610"),
    "nipa/bea_api_NIUnderlyingDetail_U20305.json": ("BEA's API", "NipaDataM"),
    "nipa/fred_DATE_PCEPILFE_PC1.csv": ("percent changes", "Index"),
}
UNUSED = {
    "bea/BEA - The Use of Commodities by Industry - Summary - 2024.xlsx": "supply-use",
    "bea/IOMake_After_Redefinitions_DET.xlsx": "405-sector",
}
RECORD_LAYOUTS = ["census/IMP_COMM.lay", "census/IMP_CTY.lay", "census/IMP_DETL.lay"]


@pytest.fixture
def read(real_data):
    return lambda name: recognise(Source.from_path(real_data / "layouts" / name))


def test_every_file_is_accounted_for(real_data):
    names = {file.name for file in find_files([real_data / "layouts"])}
    assert names == {*KINDS, *REFUSALS, *UNUSED, *RECORD_LAYOUTS}


@pytest.mark.parametrize("name", KINDS)
def test_it_loads(read, name):
    reading = read(name)
    assert reading.kind == KINDS[name]
    assert reading.tables


@pytest.mark.parametrize("name", REFUSALS)
def test_it_is_refused_by_name(read, name):
    with pytest.raises(InputError) as refusal:
        read(name)
    what_it_is, what_to_get = REFUSALS[name]
    assert what_it_is in refusal.value.cause
    assert what_to_get in refusal.value.remedy


@pytest.mark.parametrize("name", UNUSED)
def test_a_table_that_is_never_used_is_listed_with_its_cause(read, name):
    reading = read(name)
    assert not reading.tables
    assert UNUSED[name] in reading.note


@pytest.mark.parametrize("name", RECORD_LAYOUTS)
def test_a_record_layout_is_named_and_passed_over(read, name):
    reading = read(name)
    assert not reading.tables
    assert re.search("describes the fields of IMP_.*The imports are in IMP_DETL", reading.note)


def test_no_link_of_the_concordance_workbooks_is_lost(read, real_data):
    """Against openpyxl's reading of the same cells."""
    for name, columns in [("2017_to_2012_NAICS", (0, 2)), ("2017_NAICS_to_ISIC_4", (1, 4))]:
        [links] = read(f"census/{name}.xlsx").tables.values()
        sheet = openpyxl.load_workbook(real_data / f"layouts/census/{name}.xlsx").active
        pairs = {tuple(str(row[at]).strip() for at in columns) for row in sheet.values}
        assert links.height == sum(bool(re.fullmatch(r"\d{6}", naics)) for naics, _ in pairs)
