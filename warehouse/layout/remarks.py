"""Sorts what the scenario engine says about a result into cautions and mere notes."""

from collections.abc import Sequence

_PARTIAL = "PARTIAL TRADE DATA"
PARTIAL = _PARTIAL.capitalize()
# Remarks that change how a scenario's figures read, by their first words.
_CAUTIONS = (
    _PARTIAL,
    "Effects are differences",
    "Pricing to market",
    "At world prices",
    "Buyers switch",
    "Policy was reviewed",
)
_CAUTIONS_WITHIN = ("months of 12.", "is after the review of", "reaches the border price")


def cautions(remarks: Sequence[str]) -> list[str]:
    return [remark.replace(_PARTIAL, PARTIAL) for remark in remarks if _is_caution(remark)]


def notes(remarks: Sequence[str]) -> list[str]:
    return [
        remark.replace(", ... (--unmatched lists all)", " and others")
        for remark in remarks
        if not _is_caution(remark)
    ]


def _is_caution(remark: str) -> bool:
    return remark.startswith(_CAUTIONS) or any(each in remark for each in _CAUTIONS_WITHIN)


def is_illustration(description: str) -> bool:
    return description.startswith("An illustration")


def basis(remarks: Sequence[str]) -> list[str]:
    """The years and dates on which a result rests."""
    starts = ("Input-output tables of", "Policy was reviewed", "Effects are those of the changes")
    return [remark for remark in remarks if remark.startswith(starts)]


def left_out(remarks: Sequence[str]) -> list[str]:
    return [remark for remark in remarks if remark.startswith("Left out: ")]
