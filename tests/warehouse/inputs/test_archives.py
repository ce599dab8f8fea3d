"""What is taken from the publishers' own zips."""

import pytest

from tests.publishers import LAYOUT, zipped
from warehouse.inputs.files import DataFile
from warehouse.inputs.source import open_sources

BEA = [
    f"{table}_{level}.xlsx"
    for table in (
        "IOMake_After_Redefinitions_PRO",
        "IOUse_After_Redefinitions_PRO",
        "ImportMatrices_After_Redefinitions",
    )
    for level in ("Detail", "Summary")
]
IN_FOLDER = [f"bea/{name}" for name in [*BEA, "PCEBridge_Detail.xlsx"]]


@pytest.mark.parametrize(
    ("name", "taken", "others"),
    [
        ("imports.zip", ["imp_detl.txt"], ["CONCORD.lay", "IMP_DETL.DBF", "Docs/IMP_DETL.lay"]),
        ("IMDB2412 (1).ZIP", ["Data/IMP_DETL.TXT"], ["Docs/HSDESC.lay", "mimetype"]),
        (
            "bea.zip",
            BEA,
            [
                "IOUse_After_Redefinitions_PUR_Summary.xlsx",
                "IOUse_After_Redefinitions_PRO_Sector.xlsx",
            ],
        ),
        ("mine.zip", [*IN_FOLDER, "census/trade.csv"], ["bea/layout.txt"]),
        ("some.zip", [*BEA[:5], "trade.csv"], []),
    ],
)
def test_only_the_needed_members_are_read(tmp_path, name, taken, others):
    (tmp_path / name).write_bytes(zipped(dict.fromkeys(taken + others, LAYOUT)))
    sources = open_sources(DataFile(name, tmp_path / name))
    assert [each.name for each in sources] == [f"{name}/{member}" for member in taken]
    assert sources[0].note.endswith(f"not read: {len(others)}.") == bool(others)
