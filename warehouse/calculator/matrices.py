"""The linear model, as the data that the page's scripts read. Shapes: N commodities, E categories.

A response is what a unit rise in each import price does to one figure: (markup, N).
"""

from collections import defaultdict
from operator import itemgetter
from typing import Any

import numpy as np

from transforms.columns import MARKUPS, SCOPES
from warehouse.calculator.starts import Start, Starts
from warehouse.layout import remarks, words
from warehouse.scenarios.data.effects import CASES, Effects
from warehouse.scenarios.data.partners import Partners
from warehouse.scenarios.data.trade import Trade
from warehouse.scenarios.definition import GROUP, Partner
from warehouse.scenarios.results.breakdowns import by_country

Json = dict[str, Any]
_DIGITS_DROPPED = 4  # the page names products to six digits of ten


def page_data(starts: Starts) -> Json:
    blank = starts.blank.evaluation
    trade, known = blank.trade, blank.store.once(Partners)
    partners = np.flatnonzero(trade.has_trade).tolist()
    scopes = blank.effects.of_commodities.sum(axis=0).reshape(len(MARKUPS), len(SCOPES), -1)
    lots = _lots(trade, partners)
    offered = [_start(each, trade, known, partners) for each in (starts.blank, *starts.stored)]
    return {
        "tradeYear": trade.year,
        "importsUsd": trade.total_usd,
        "partners": [
            *(known.names.get(code, f"{code:04d}") for code in partners),
            "Border price shocks",
        ],
        "origins": _origins(known, partners),
        "lots": lots,
        "productNames": {},
        **{scope: scopes[:, at] for at, scope in enumerate(SCOPES)},
        "categories": _categories(blank.effects),
        "household": None,
        "incomes": [],
        "starts": offered,
    }


def _lots(trade: Trade, partners: list[int]) -> list[Json]:
    """Imports by partner, for each set of tariff lines that share their codes and row of F."""
    bridge, rows = trade.bridge, defaultdict(list)
    for line, *cell in zip(
        bridge.line.tolist(), bridge.commodity.tolist(), bridge.share_per_usd.tolist(), strict=True
    ):
        rows[line].append(tuple(cell))
    codes = (np.array(trade.codes("hts")).T // 10**_DIGITS_DROPPED).tolist()
    numbers: dict[tuple[Any, Any], int] = {}
    lot_of_line = [
        numbers.setdefault((tuple(each), tuple(rows[line])), len(numbers))
        for line, each in enumerate(codes)
    ]
    imports = np.zeros((len(numbers), len(partners)))
    cells = np.take(lot_of_line, trade.line), np.searchsorted(partners, trade.country)
    np.add.at(imports, cells, trade.value)
    return [
        {
            "codes": [f"{code:06d}" for code in each if code >= 0],
            "commodities": [commodity for commodity, _ in row],
            "shares": [share for _, share in row],
            "partners": np.flatnonzero(usd),
            "usd": usd[usd != 0].round(2),
        }
        for (each, row), usd in zip(numbers, imports, strict=True)
    ]


def _origins(known: Partners, partners: list[int]) -> list[Json]:
    """Everyone, the groups and the partners with trade. `key` names one in a scenario file."""
    groups = [{"key": name, "name": name} for name in _groups(known)]
    taken = {each["name"] for each in groups}
    countries = [
        {"key": _spelling(known, code), "name": known.names[code], "partner": at}
        for at, code in enumerate(partners)
        if code in known.names and known.names[code] not in taken
    ]
    everyone = {"key": "all", "name": "all countries"}
    return [everyone, *groups, *sorted(countries, key=itemgetter("name"))]


def _groups(known: Partners) -> dict[str, Partner]:
    found = (known.find(f"{code:04d}") for code in sorted(known.names))
    return {each.name: each for each in found if each and each.breadth == GROUP}


def _spelling(known: Partners, code: int) -> str:
    """A partner's name, unless a scenario would take that for another's."""
    found = known.find(known.names[code])
    return found.name if found and found.code == code else f"{code:04d}"


def _start(start: Start, trade: Trade, known: Partners, partners: list[int]) -> Json:
    evaluation = start.evaluation
    scenario, coverage = evaluation.scenario, evaluation.coverage
    year = coverage.date.year if coverage.date else trade.year
    split = by_country(evaluation)
    headline = split.points.sum(axis=0)[[CASES.index((markup, "headline")) for markup in MARKUPS]]
    points = dict(zip(split.labels["country_code"], headline.T, strict=True))
    return {
        "name": start.name,
        "description": scenario.description,
        "cautions": remarks.cautions(coverage.notes),
        "notes": remarks.notes(coverage.notes) if start.name else [],
        "shock": evaluation.shock,
        "dutyUsd": coverage.average_rate * coverage.imports_usd,
        "byPartner": [
            points.get(code, [0, 0]) for code in (*(f"{each:04d}" for each in partners), "none")
        ],
        "groups": {
            name: np.flatnonzero(np.isin(partners, known.codes(group, year)))
            for name, group in _groups(known).items()
        },
        "nMeasures": len(scenario.measures + scenario.shocks),
        "topKeys": start.top_keys,
        "measureKeys": start.measure_keys,
    }


def _categories(effects: Effects) -> list[Json]:
    """Each summary category's part of the headline effect, in points."""
    weights = effects.weights[SCOPES.index("headline")]
    prices, names = 100 * effects.of_categories.sum(axis=0), effects.categories["summary_name"]
    parts = {name: weights * (names == name) for name in dict.fromkeys(names)}
    return [
        {
            "name": words.category(name),
            "response": prices @ part,
            "percentPerUnit": 1 / part.sum() if part.sum() else 0,
        }
        for name, part in parts.items()
    ]
