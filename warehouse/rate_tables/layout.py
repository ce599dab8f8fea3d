"""What a user has said about a table, and what its columns were taken for."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from transforms.errors import InputError, did_you_mean
from warehouse.inputs.limits import listed, quoted

KEY_COLUMNS = ("country_column", "hts_column", "start_column", "end_column")
FLAGS = ("sheet", "column", "country_column", "hts_column", "combine")


@dataclass(frozen=True)
class Choices:
    """For each column: None if nothing was said, and empty if the table has none."""

    column: str | None = None
    sheet: str | None = None
    country_column: str | None = None
    hts_column: str | None = None
    start_column: str | None = None
    end_column: str | None = None
    labels: tuple[str, ...] = ()  # the columns by which rows are kept or valued


@dataclass(frozen=True)
class Layout:
    """Columns go by their headings. Several may name a row's country or code, if they agree."""

    system: str = "hts"
    sheet: str = ""
    headings: list[str] = field(default_factory=list)
    countries: list[str] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)
    start: str = ""
    end: str = ""
    labels: list[str] = field(default_factory=list)
    candidates: list[str] = field(default_factory=list)  # for the rate or share
    default: str = ""  # the one of them that plainly is it
    remarks: list[str] = field(default_factory=list)  # on the sheets and rows left out

    def value_column(self, file: str, wanted: str | None) -> str:
        """The heading of the numbers to use; empty for a list, which wants none."""
        if wanted is not None:
            return wanted and choose(file, "column", wanted, self.headings)
        if self.default:
            return self.default
        cause = "no one column is clearly its rate or share."
        if not self.candidates:
            raise self.error(file, cause, "Add a column headed rate or share.")
        raise self.error(
            file,
            f"{cause} It could be {listed(self.candidates, 'or')}.",
            f"Name the right one. {how_to_say(file, 'column', self.candidates[0])}",
        )

    def error(self, file: str, cause: str, remedy: str, place: str = "") -> InputError:
        places = [self.sheet and f"sheet {self.sheet!r}", place]
        return InputError(file, cause, remedy, place=", ".join(filter(None, places)))


def how_to_say(file: str, key: str, value: str | bool) -> str:
    """The remedy for a question: the line to add to a scenario, and its flag."""
    text = json.dumps(value if isinstance(value, bool) else value[:80], ensure_ascii=False)
    name = json.dumps(file.rpartition("/")[2], ensure_ascii=False)
    flag = f", or give --{key.replace('_', '-')} {text if value else 'none'}" * (key in FLAGS)
    return f"In a scenario file, write {{ file = {name}, {key} = {text} }}{flag}."


def choose(file: str, what: str, wanted: str, names: Sequence[str]) -> str:
    """The column or sheet that a user means."""
    if name := find_name(wanted, names):
        return name
    raise InputError(
        file,
        f"it has no such {what} as {quoted(wanted)}.{did_you_mean(wanted[:80], names)}",
        f"Choose among {listed(names)}." if any(names) else "It has none to choose among.",
    )


def find_name(wanted: str, names: Sequence[str]) -> str | None:
    if wanted in names:
        return wanted
    return next((name for name in names if plain(name) == plain(wanted)), None)


def plain(text: str) -> str:
    """Text as it survives a spreadsheet: in any case, and 1 as 1.0."""
    return re.sub(r"[\s_]+|(?<=\d)[.,]0+$", "", text.casefold())


def is_share_heading(heading: str) -> bool:
    return bool(re.search("share|content|obsvalue", plain(heading)))
