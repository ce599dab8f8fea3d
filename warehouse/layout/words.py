"""Numbers and names as a reader wants them."""

import math
import re
from collections.abc import Iterable, Sequence

MARKUP_NAMES = {"constant_dollar": "Constant dollar", "constant_percent": "Constant percent"}
NO_VALUE = "\N{EN DASH}"
_MOST_DECIMALS = 6
OWNED_HOUSING = "Owner-occupied housing"
_SHORT_NAMES = {
    "Alcoholic beverages purchased for off-premises consumption": "Alcohol at home",
    "Final consumption expenditures of nonprofit institutions serving households (NPISHs)": (
        "Nonprofits serving households"
    ),
    "Food and nonalcoholic beverages purchased for off-premises consumption": (
        "Food and nonalcoholic drinks at home"
    ),
    "Imputed rental of owner-occupied nonfarm housing": OWNED_HOUSING,
    "Video, audio, photographic, and information processing equipment and media": (
        "Electronics, computers and media"
    ),
}
_WITHOUT_APOSTROPHE = re.compile(r"\b(?:(Women|Men|Children)s|(girls|boys|infants)(?= clothing))\b")


def number(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return NO_VALUE
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def decimals_for(values: Iterable[float], least_units: int = 20) -> int:
    """Two decimals, or as many as make the largest value `least_units` of the last one."""
    largest = max(map(abs, values), default=0)
    needed = math.ceil(math.log10(least_units) - math.log10(largest)) if largest else 0
    return min(max(2, needed), _MOST_DECIMALS)


def span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def points(*values: float) -> str:
    """One figure, or the range of several."""
    decimals = decimals_for(values, least_units=10)
    return span(number(min(values), decimals), number(max(values), decimals))


def effect(values: Sequence[float]) -> str:
    """What a scenario does under its markup assumptions, to follow its name in a sentence."""
    if not any(round(value, _MOST_DECIMALS) for value in values):
        return "leaves consumer prices unchanged"
    if min(values) < 0 < max(values):
        return f"changes consumer prices by {points(*values)} percentage points"
    verb = "raises" if max(values) > 0 else "lowers"
    return f"{verb} consumer prices by {points(*map(abs, values))} percentage points"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def clipped(text: str, most: int) -> str:
    """One line of printable characters, with an ellipsis if it was too long."""
    line = "".join(each for each in " ".join(text.split()) if each.isprintable())
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"


def category(name: str) -> str:
    """BEA's bridge drops apostrophes, and some of its names are too long for a chart."""
    name = _SHORT_NAMES.get(name, name)
    return _WITHOUT_APOSTROPHE.sub(lambda word: f"{word[1]}'s" if word[1] else f"{word[2]}'", name)


def slug(text: str) -> str:
    """Safe as a file's name and as an anchor."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:60].strip("-")


def credit(publishers: str, *, synthetic: bool) -> str:
    if synthetic:
        return "Source: a generated economy, not the real one. Computed by pce-passthrough."
    return (
        f"Sources: {publishers}. Computed by pce-passthrough, by the method of Barbiero and "
        "Stein (2025)."
    )
