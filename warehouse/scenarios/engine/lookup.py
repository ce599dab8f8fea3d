"""Gives each trade flow the value of the most specific row of a table that covers it.

A row that names a country and a product beats one that names either alone. After that the longer
code wins, then a country over its group, then the later date.
"""

import numpy as np

from analytics.leontief import Array
from transforms.errors import InputError
from warehouse.rate_tables.tables import ALWAYS, CODE_DIGITS, CodeTable, Integers
from warehouse.scenarios.data.partners import N_CODES, Partners
from warehouse.scenarios.data.trade import Trade
from warehouse.scenarios.definition import EVERYONE, Lookup

_BREADTHS = 3


def look_up(lookup: Lookup, trade: Trade, day: int | None, year: int) -> Array:
    """One value per flow, or NaN where no row applies. Groups have their members of `year`."""
    table = lookup.table.in_force(day)
    rows, country = _by_member(table, lookup, trade.store.once(Partners), year)
    breadth = np.array([partner.breadth for partner in lookup.partners], np.int64)[table.country]
    tiers = (table.digits * _BREADTHS + breadth)[rows]
    # Without products there are far fewer countries to decide than flows.
    has_products = table.digits.any()
    targets = trade.country if has_products else np.arange(N_CODES)
    # The winning row of each target, among rows that name: nothing, a country, a product, both.
    winners: dict[int, Integers] = {}
    for tier in np.flatnonzero(np.bincount(tiers)).tolist():
        digits, names_country = tier // _BREADTHS, tier % _BREADTHS != EVERYONE
        in_tier = tiers == tier
        keys, winning = _latest(
            table, rows[in_tier], table.prefix[rows[in_tier]] * N_CODES + country[in_tier]
        )
        kind = names_country + 2 * (digits > 0)
        wanted = (
            _keys_of_flows(trade, table.system, digits, names_country)
            if digits
            else [(np.arange(N_CODES) * names_country, targets)]
        )
        for sought, spread in wanted:
            places = np.searchsorted(keys, sought).clip(max=len(keys) - 1)
            found = np.where(keys[places] == sought, winning[places], -1)[spread]
            winners[kind] = np.where(found >= 0, found, winners[kind]) if kind in winners else found
    _refuse_crossing(table, trade, winners)
    winner = np.full(len(targets), -1)
    for kind in sorted(winners):
        np.copyto(winner, winners[kind], where=winners[kind] >= 0)
    values = np.append(table.value, np.nan)[winner]
    return values if has_products else values.take(trade.country)


def _by_member(
    table: CodeTable, lookup: Lookup, partners: Partners, year: int
) -> tuple[Integers, Integers]:
    """Each row once for every partner code that it stands for; everyone is code 0."""
    members = [
        [0] if each.breadth == EVERYONE else partners.codes(each, year) for each in lookup.partners
    ]
    sizes = np.array([len(codes) for codes in members], np.int64)
    codes = np.array([code for each in members for code in each], np.int64)
    counts, firsts = sizes[table.country], (sizes.cumsum() - sizes)[table.country]
    rows = np.arange(len(counts))
    if (counts == 1).all():
        return rows, codes[firsts]
    rows = np.repeat(rows, counts)
    return rows, codes[(firsts - counts.cumsum() + counts)[rows] + np.arange(len(rows))]


def _latest(table: CodeTable, rows: Integers, keys: Integers) -> tuple[Integers, Integers]:
    """The distinct keys in order, each with its latest row. Twins must agree."""
    starts = table.start[rows]
    order = np.lexsort((starts, keys)) if (starts != ALWAYS).any() else np.argsort(keys)
    rows, keys = rows[order], keys[order]
    is_superseded = np.append(keys[1:] == keys[:-1], False)
    earlier, later = rows[is_superseded], rows[np.roll(is_superseded, 1)]
    clash = (table.start[earlier] == table.start[later]) & _differ(table, earlier, later)
    if clash.any():
        raise _conflict(table, earlier[clash][0], later[clash][0], "the same imports", "Keep one.")
    return keys[~is_superseded], rows[~is_superseded]


def _keys_of_flows(
    trade: Trade, system: str, digits: int, names_country: bool
) -> list[tuple[Integers, Integers | slice]]:
    """For each code that a line answers to: the keys to seek, and the index of each flow's key."""
    prefixes = [
        codes // 10 ** (CODE_DIGITS[system] - digits) * N_CODES for codes in trade.codes(system)
    ]
    if names_country:
        return [(each[trade.line] + trade.country, slice(None)) for each in prefixes]
    return [(each, trade.line) for each in prefixes]


def _refuse_crossing(table: CodeTable, trade: Trade, winners: dict[int, Integers]) -> None:
    """A country's row and a product's row are equally specific where they meet."""
    if not (1 in winners and 2 in winners):
        return
    meet = (winners[1] >= 0) & (winners[2] >= 0) & (winners.get(3, -1) < 0)
    clashes = np.flatnonzero(meet & _differ(table, winners[1], winners[2]))
    if len(clashes):
        flow = clashes[trade.value[clashes].argmax()]
        by_country, by_product = winners[1][flow], winners[2][flow]
        country = trade.store.once(Partners).names[int(trade.country[flow])]
        code = str(table.prefix[by_product]).zfill(table.digits[by_product])
        remedy = "Add a row that names both, or make them two measures and say how they stack."
        raise _conflict(table, by_country, by_product, f"{code} from {country}", remedy)


def _differ(table: CodeTable, first: Integers, second: Integers) -> np.ndarray:
    return np.abs(table.value[first] - table.value[second]) > 1e-12


def _conflict(table: CodeTable, first: int, second: int, what: str, remedy: str) -> InputError:
    first, second = sorted((first, second))
    return InputError(
        table.name,
        f"they are equally specific, but conflict: {100 * table.value[first]:g}% and "
        f"{100 * table.value[second]:g}% for {what}.",
        remedy,
        place=f"rows {table.row[first]} and {table.row[second]}",
    )
