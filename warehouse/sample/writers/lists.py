"""The sample's product lists and share tables, laid out as their publishers' are."""

from pathlib import Path

from warehouse.sample.catalogue import PARTNERS, PRODUCTS
from warehouse.sample.economy import Sample
from warehouse.sample.saving import save_csv, save_text

# Invented: which of the sample's tariff headings each list holds.
SECTION_301 = {
    "1": ("8703", "8704", "8418"),
    "2": ("8542", "8541"),
    "3": ("0803", "1905", "3401", "4202", "8204", "8517", "8708", "9403"),
    "4A": ("6110", "6203", "6404"),
}
EXEMPT = ("2709", "2710", "3004", "8471", "8542")
AUTO_PARTS = ("8708",)
DERIVATIVES = ("8204", "8418")


def write(sample: Sample, folder: Path) -> None:
    folder /= "lists"
    rows = [
        (code[:8], name, f"9903.88.{position:02d}")
        for position, (name, headings) in enumerate(SECTION_301.items(), 1)
        for code in _codes(headings)
    ]
    save_csv(folder / "s301_product_lists.csv", [("hts8", "list", "ch99_code"), *rows])
    save_csv(
        folder / "ieepa_exempt_products.csv", [["hts10"], *([code] for code in _codes(EXEMPT))]
    )
    save_text(
        folder / "s232_auto_parts.txt", "".join(f"{code[:8]}\n" for code in _codes(AUTO_PARTS))
    )
    save_csv(
        folder / "s232_derivative_products.csv",
        [
            ("hts_prefix", "ch99_code", "derivative_type", "effective_date"),
            *(
                (code[:8], "9903.85.08", "aluminum", day)
                for code, day in zip(_codes(DERIVATIVES), ("", "2025-08-18"), strict=True)
            ),
        ],
    )
    save_csv(
        folder / "tariff_schedule.csv",
        [
            ("HTS Number", "Indent", "Description", "General Rate of Duty"),
            *((each.hts, "0", each.description, "Free") for each in PRODUCTS),
        ],
    )
    random = sample.random("shares")
    claims = [
        (each.hts, code, round(random.uniform(0.2, 0.9), 3))
        for each in PRODUCTS
        for code in ("1220", "2010")
    ]
    save_csv(
        folder / "usmca_product_shares_2024.csv", [("hts10", "cty_code", "usmca_share"), *claims]
    )
    content = [
        (country, naics, round(random.uniform(0.01, 0.1), 3))
        for country in (*(each.iso for each in PARTNERS[:10]), "other")
        for naics in sorted({each.naics_2017[:3] for each in PRODUCTS})
    ]
    save_csv(folder / "us_content.csv", [("country", "naics", "share"), *content])


def _codes(headings: tuple[str, ...]) -> list[str]:
    return [each.hts for each in PRODUCTS if each.hts.startswith(headings)]
