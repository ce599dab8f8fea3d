"""BLS's Consumer Expenditure tables: what groups of households earn and spend, item by item."""

import re
from itertools import accumulate

import polars as pl

from transforms.errors import InputError
from transforms.table import Table
from warehouse.inputs.numbers import to_numbers
from warehouse.inputs.source import Source
from warehouse.readers import Reading, reader

HOUSEHOLD_SURVEY = Table(
    "raw.household_survey",
    "One row per file, group of households and item of BLS's Consumer Expenditure tables.",
    [
        "source_file",
        "grouping text: What the table groups households by.",
        "survey_year integer: Year of the survey.",
        "group_rank integer: The group's place in the table, from 1; 0 is all households.",
        "group_name text: BLS's heading.",
        "item text: BLS's name for the row, in lower case.",
        "mean double null: Dollars or people per household, or thousands of households; null "
        "where BLS suppresses it.",
    ],
    key=["source_file", "group_rank", "item"],
    needs="a table of BLS's Consumer Expenditure Survey, such as that by decile of income, "
    "saved from https://www.bls.gov/cex/tables.htm",
)
_COUNT, _SPENDING = "number of consumer units", "average annual expenditures"
_CHARACTERISTICS = (_COUNT, "income before taxes", "people")
_ESSENTIAL = (*_CHARACTERISTICS, _SPENDING, "estimated monthly rental value of owned home")
_STATISTICS = ("share", "se", "rse", "cv")
_GROUPINGS = {
    "deciles_of_income_before_taxes": "income_decile",
    "quintiles_of_income_before_taxes": "income_quintile",
    "age_of_reference_person": "age",
}
_EARLIER_NAMES = {
    "gasoline and motor oil": "gasoline and other fuels",
    "gasoline, other fuels, and motor oil": "gasoline and other fuels",
    "laundry and cleaning supplies": "laundry and cleaning products",
    "small appliances, miscellaneous housewares": "small appliances and miscellaneous housewares",
    "processed fruits": "processed fruits and vegetables",
    "processed vegetables": "processed fruits and vegetables",
}
_TITLE = re.compile(r"(?:Table [\w-]+\. )?(?P<subject>[^:]+):.*\b(?P<year>(?:19|20)\d\d)\b")
_FOOTNOTE_MARK = r"\s+[a-z]/$"
_GET_AGAIN = (
    "From bls.gov/cex/tables.htm, download a calendar-year table of means for the whole country, "
    "and leave it unchanged."
)


@reader(rank=30)
def read_household_survey(source: Source) -> Reading | None:
    sheets = [
        sheet
        for sheet in source.sheet_names
        if any(row and _item(row[0]) == _COUNT for row in source.preview(sheet))
    ]
    if not sheets:
        return None
    if len(sheets) > 1:
        cause = f"it holds {len(sheets)} Consumer Expenditure tables."
        raise InputError(source.name, cause, "Save each sheet as a file of its own.")
    [sheet] = sheets
    grid = source.grid(sheet)
    labels = [_item(label or "") for label in grid["c0"]]
    count_row = labels.index(_COUNT)
    grouping, year, names = _heading(source, source.preview(sheet)[:count_row])
    rows = _rows_of_means(source, grid, labels)
    cells = grid[list(rows.values()), 1 : 1 + len(names)]
    bare = cells.select(pl.all().str.replace(_FOOTNOTE_MARK, ""))
    means = to_numbers(bare, source, marks=_marks(labels), rows=list(rows.values()), sheet=sheet)
    by_item = dict(zip(rows, means.rows(), strict=True))
    _require_essentials(source, by_item)
    kept = _groups(source, by_item[_COUNT])
    _require_groups_to_average(source, by_item, rows, kept)

    records = [
        (rank, names[column], _EARLIER_NAMES.get(item, item), values[column])
        for item, values in by_item.items()
        for rank, column in enumerate([0, *kept])
    ]
    frame = (
        pl.DataFrame(records, ["group_rank", "group_name", "item", "mean"], orient="row")
        .group_by("group_rank", "group_name", "item", maintain_order=True)
        .agg(pl.when(~pl.col("mean").has_nulls()).then(pl.col("mean").sum()))
        .with_columns(grouping=pl.lit(grouping), survey_year=year)
    )
    notes = []
    if overlapping := [name for column, name in enumerate(names) if column not in (0, *kept)]:
        notes.append(f"Left out, as they overlap other groups: {'; '.join(overlapping)}.")
    if n_suppressed := frame["mean"].null_count():
        notes.append(f"{n_suppressed} suppressed means are inferred from that of all households.")
    return Reading(
        "household_survey", {HOUSEHOLD_SURVEY: frame}, (year, year), note=" ".join(notes) or None
    )


def _item(label: str) -> str:
    """Without its footnote mark and any remark in brackets."""
    return re.sub(r"\s*\(.*\)", "", re.sub(_FOOTNOTE_MARK, "", " ".join(label.lower().split())))


def _heading(source: Source, rows: list[list[str]]) -> tuple[str, int, list[str]]:
    """The grouping, the year and each column's name, from the rows above the first numbers."""
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    title = next(filter(None, (_TITLE.match(row[0]) for row in rows)), None)
    if title is None:
        cause = "this Consumer Expenditure table lacks the title that gives its subject and year."
        raise InputError(source.name, cause, _GET_AGAIN)
    first = next((number for number, row in enumerate(rows) if row[0].lower() == "item"), len(rows))
    names, path = [], [""]
    for cells in list(zip(*rows[first:], strict=True))[1:]:
        if not any(cells):
            break
        # A heading that spans several columns stands only in the first of them.
        depth = next(depth for depth, cell in enumerate(cells) if cell)
        path = [*path[:depth], *cells[depth:]]
        names.append(": ".join(filter(None, path)))
    if len(names) < 3 or _item(names[0]) != "all consumer units":
        cause = "its columns are not All consumer units and then groups of them."
        raise InputError(source.name, cause, _GET_AGAIN)
    subject = "_".join(re.findall("[a-z0-9]+", title["subject"].lower()))
    return _GROUPINGS.get(subject, subject), int(title["year"]), names


def _rows_of_means(source: Source, grid: pl.DataFrame, labels: list[str]) -> dict[str, int]:
    """An item's means stand beside its name, or below it in a row called Mean."""
    rows: dict[str, int] = {}
    item = ""
    for row, label in enumerate(labels):
        if label in _STATISTICS:
            continue
        item = item if label == "mean" else label
        is_wanted = item in (*_CHARACTERISTICS, _SPENDING) or _SPENDING in rows
        if item and is_wanted and any(grid.row(row)[1:]):
            rows.setdefault(item, row)
    if lacking := [item for item in _ESSENTIAL if item not in rows]:
        raise InputError(source.name, f"it has no figures for {lacking[0]!r}.", _GET_AGAIN)
    return rows


def _marks(labels: list[str]) -> dict[str, float | None]:
    """Each edition letters its footnotes anew, so a mark means what the file says that it does."""
    marks: dict[str, float | None] = {"n.a.": None}
    for label in labels:
        if footnote := re.match(r"([a-z])/? .*(too small|no data|suppressed)", label):
            marks[f"{footnote[1]}/"] = None if footnote[2] == "suppressed" else 0.0
    return marks


def _require_essentials(source: Source, by_item: dict[str, tuple[float, ...]]) -> None:
    for item in (*_CHARACTERISTICS, _SPENDING):
        if not all(value and value > 0 for value in by_item[item]):
            raise InputError(source.name, f"{item!r} is not above 0 in every column.", _GET_AGAIN)


def _groups(source: Source, counts: tuple[float, ...]) -> list[int]:
    """The first columns that hold each household once, without subtotals such as "65 and older"."""

    def first_that_sum_to(total: float, columns: list[int]) -> list[int]:
        for n_parts, summed in enumerate(accumulate(counts[each] for each in columns), 1):
            if n_parts > 1 and abs(summed - total) <= (n_parts + 1) / 2:  # each is rounded
                return columns[:n_parts]
        return []

    outermost: list[int] = []
    leaves: dict[int, list[int]] = {}
    for column in reversed(range(len(counts))):
        parts = first_that_sum_to(counts[column], outermost)
        leaves[column] = [leaf for part in parts for leaf in leaves[part]] or [column]
        outermost[: len(parts)] = [column]
    if leaves[0] != [0]:
        return leaves[0]
    cause = f"its groups do not add up to its {counts[0]:,.0f} thousand consumer units."
    raise InputError(source.name, cause, _GET_AGAIN)


def _require_groups_to_average(
    source: Source, by_item: dict[str, tuple[float, ...]], rows: dict[str, int], groups: list[int]
) -> None:
    """Loosely, since BLS draws some items from a second sample with weights of its own."""
    counts = by_item[_COUNT]
    for item, means in by_item.items():
        if item == _COUNT or None in means:
            continue
        average = sum(counts[each] * means[each] for each in groups) / counts[0]
        if abs(average - means[0]) > 5 + 0.1 * abs(means[0]):
            raise InputError(
                source.name,
                f"the groups' {item!r} averages {average:,.0f}, but that of all consumer units is "
                f"{means[0]:,.0f}.",
                _GET_AGAIN,
                place=f"row {rows[item] + 1}",
            )
