"""The sample's trade files, concordances and country list, laid out as Census's are."""

from pathlib import Path

from warehouse.sample.catalogue import NAICS_2022, PARTNERS, PRODUCTS
from warehouse.sample.economy import Sample
from warehouse.sample.saving import save_csv, save_text

_TRADE_HEADER = ["CTY_CODE", "I_COMMODITY", "CON_VAL_YR", "CAL_DUT_YR", "time"]


def write(sample: Sample, folder: Path) -> None:
    folder /= "census"
    for year in sample.trade_years:
        rows = [(*row, f"{year}-12") for row in sample.trade(year).rows()]
        save_csv(folder / f"imports_{year}.csv", [_TRADE_HEADER, *rows])
    for name, renumbered in (("impconcord17.csv", {}), ("impconcord24.csv", NAICS_2022)):
        rows = [
            (
                each.hts,
                each.description.upper(),
                each.end_use,
                renumbered.get(each.naics_2017, each.naics_2017),
            )
            for each in PRODUCTS
        ]
        save_csv(folder / name, [["commodity", "descriptn", "end_use", "naics"], *rows])
    old_codes = sorted({each.naics_2017 for each in PRODUCTS if each.naics_2017 < "9"})
    rows = [(NAICS_2022.get(code, code), code) for code in old_codes]
    save_csv(folder / "2022_to_2017_NAICS.csv", [["2022 NAICS Code", "2017 NAICS Code"], *rows])
    save_text(folder / "country.txt", _schedule_c())


def _schedule_c() -> str:
    rule = "-" * 70
    lines = [f"{each.code}     |    {each.name:40}| {each.iso}" for each in PARTNERS]
    header = f"Code     |    {'Name':40}| ISO Code"
    return "\n".join([rule, "Schedule C - SYNTHETIC sample", rule, header, rule, *lines, rule, ""])
