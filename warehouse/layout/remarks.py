"""Sorts what the scenario engine says about a result into cautions and mere notes."""

from collections.abc import Sequence

_PARTIAL = "PARTIAL TRADE DATA"
PARTIAL = _PARTIAL.capitalize()
_REVIEWED = "Policy was reviewed"
# Warnings about the matching of codes, which need not stand on every chart. Any other does.
_MINOR = ("matched no trade", "have no row in", "was split among", "Not in force on that day")


def cautions(remarks: Sequence[str], warnings: Sequence[str]) -> list[str]:
    return [each.replace(_PARTIAL, PARTIAL) for each in remarks if _is_caution(each, warnings)]


def notes(remarks: Sequence[str], warnings: Sequence[str]) -> list[str]:
    return [
        remark.replace(", ... (--unmatched lists all)", " and others")
        for remark in remarks
        if not _is_caution(remark, warnings)
    ]


def _is_caution(remark: str, warnings: Sequence[str]) -> bool:
    is_major = remark in warnings and not any(each in remark for each in _MINOR)
    return is_major or remark.startswith((_PARTIAL, _REVIEWED))


def is_illustration(description: str) -> bool:
    return description.startswith("An illustration")


def basis(remarks: Sequence[str]) -> list[str]:
    """The years and dates on which a result rests."""
    starts = ("Input-output tables of", _REVIEWED, "Effects are those of the changes")
    return [remark for remark in remarks if remark.startswith(starts)]


def left_out(remarks: Sequence[str]) -> list[str]:
    return [remark for remark in remarks if remark.startswith("Left out: ")]
