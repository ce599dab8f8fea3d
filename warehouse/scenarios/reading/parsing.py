"""Turns a scenario's TOML document into its definition."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from transforms.errors import did_you_mean
from warehouse.inputs.limits import past_limit
from warehouse.rate_tables.tables import ALWAYS, FOREVER, CodeTable, uniform_rows
from warehouse.scenarios.definition import EVERYONE, STACKING, Lookup, Measure, Scenario, Shock
from warehouse.scenarios.reading.collected import collected_change
from warehouse.scenarios.reading.documents import Document, Finder
from warehouse.scenarios.reading.keys import UNITS, Keys, is_number
from warehouse.scenarios.reading.references import References

MAX_MEASURES = 500
_SCENARIO_KEYS = (
    "name", "description", "date", "io_year", "trade_year", "include", "baseline", "existing_duty",
    "markup_elasticity", "unit", "measure", "shock",
)  # fmt: skip
_MEASURE_KEYS = (
    "name", "description", "rate", "rates", "collected", "unit", "countries", "except_countries",
    "products", "except_products", "start", "end", "stack", "yields_to", "taxed_share",
    "exempt_share",
)  # fmt: skip
_SHOCK_KEYS = (
    "name", "description", "change", "unit", "commodities", "except_commodities", "start", "end",
)  # fmt: skip
_BELONG_BELOW = dict.fromkeys(_MEASURE_KEYS, " It belongs beneath a line [[measure]].")
_BELONG_ABOVE = dict.fromkeys(_SCENARIO_KEYS, " It belongs at the top, above the first [[...]].")


class Parser:
    def __init__(self, document: Document, library: Finder) -> None:
        self.document, self.library, self.store = document, library, library.store
        self.keys = Keys(document.content, _SCENARIO_KEYS, document.file, hints=_BELONG_BELOW)
        self.unit = self.keys.choice("unit", UNITS)
        self.notes: list[str] = []
        self.references = References(document, library, self.unit, self.notes)

    def scenario(self) -> Scenario:
        keys = self.keys
        self.store.require("marts.commodity_sensitivity", keys.file)
        included = [self.library.named_in(self.document, name) for name in keys.words("include")]
        n_included = sum(len(other.measures + other.shocks) for other in included)
        if n_included + len(keys.items("measure") + keys.items("shock")) > MAX_MEASURES:
            raise past_limit(keys.file, MAX_MEASURES, "measures and shocks")
        own = Scenario(
            name=keys.name(self.document.default_name),
            description=" ".join(keys.text("description").split()),
            measures=tuple(map(self._measure, self._sections("measure", _MEASURE_KEYS))),
            shocks=tuple(map(self._shock, self._sections("shock", _SHOCK_KEYS))),
            day=keys.day("date"),
            io_year=keys.year("io_year"),
            trade_year=keys.year("trade_year"),
            baseline=None,
            includes_baseline=str(keys.get("baseline")).strip() in keys.words("include"),
            existing_duty=self._existing_duty(),
            markup_elasticity=self._elasticity(),
            notes=tuple(self.notes),
        )
        scenario = _including(own, included)
        self._check_names(scenario)
        return replace(scenario, baseline=self._baseline(scenario))

    def _sections(self, kind: str, allowed: tuple[str, ...]) -> list[Keys]:
        return [
            Keys(table, allowed, self.keys.file, f"{kind} {position}", _BELONG_ABOVE)
            for position, table in enumerate(self.keys.items(kind), 1)
        ]

    def _measure(self, keys: Keys) -> Measure:
        self.store.require("staging.tariff_flow", self.keys.file)
        for key in ("countries", "products"):
            if key in keys and not keys.items(key):
                raise keys.error(key, "the list is empty.", "Leave the key out to mean all.")
        countries = [
            self.references.partner(keys, "countries", each) for each in keys.words("countries")
        ]
        excepted = [
            self.references.partner(keys, "except_countries", each)
            for each in keys.words("except_countries")
        ]
        is_everyone = not countries or any(each.breadth == EVERYONE for each in countries)
        return Measure(
            *_name_and_dates(keys),
            rate=self._rate(keys),
            countries=None if is_everyone else tuple(countries),
            except_countries=tuple(excepted),
            products=None
            if keys.items("products") == ["all"]
            else self.references.products(keys, "products"),
            except_products=self.references.products(keys, "except_products"),
            stack=keys.choice("stack", STACKING) or "add",
            yields_to=tuple(dict.fromkeys(keys.words("yields_to"))),
            taxed_share=self._shares(keys, "taxed_share"),
            exempt_share=self._shares(keys, "exempt_share"),
        )

    def _shock(self, keys: Keys) -> Shock:
        for key in ("change", "commodities"):
            if not keys.items(key):
                remedy = 'A shock needs both, as in change = "30%" and commodities = "211000".'
                raise keys.error(key, "this is missing.", remedy)
        excepted = set(self.references.commodities(keys, "except_commodities"))
        named = self.references.commodities(keys, "commodities")
        if excepted.issuperset(named):
            cause = "this excepts every commodity of the shock."
            raise keys.error("except_commodities", cause, "Remove the shock instead.")
        return Shock(
            *_name_and_dates(keys),
            change=self._number(keys, "change", keys.get("change")),
            commodities=tuple(code for code in named if code not in excepted),
        )

    def _rate(self, keys: Keys) -> float | Lookup:
        if sum(key in keys for key in ("rate", "rates", "collected")) != 1:
            cause = "a measure has exactly one of rate, rates and collected."
            raise keys.error("", cause, 'For one rate, write rate = "25%".')
        if "rate" in keys:
            return self._number(keys, "rate", keys.get("rate"))
        if "collected" in keys:
            periods = keys.inner("collected", keys.get("collected"), ("from", "to"))
            return self.references.lookup(collected_change(self.store, periods))
        rates = keys.get("rates")
        if not isinstance(rates, Mapping) or "file" in rates:
            return self.references.table_of_fractions(keys, "rates", rates, is_share=False)
        if not rates:
            raise keys.error("rates", "the table is empty.", 'Write rates = { China = "25%" }.')
        table = CodeTable(
            name=f"{keys.file}, {keys.place}, key rates",
            column="rate",
            spellings=[str(country) for country in rates],
            country=np.arange(len(rates)),
            value=np.array(
                [self._number(keys, f"rates.{who}", rate) for who, rate in rates.items()]
            ),
            **uniform_rows(len(rates)),
        )
        return Lookup(
            table, tuple(self.references.partner(keys, "rates", each) for each in table.spellings)
        )

    def _number(self, keys: Keys, key: str, value: Any) -> float:
        unit = keys.choice("unit", UNITS) or self.unit
        rate = keys.rate(key, value, unit)
        if rate and not str(value).rstrip().endswith(("%", "percent")):
            if not unit:
                self.notes.append("Rates without a unit were read as fractions, so 0.25 is 25%.")
            elif unit == "percent" and abs(rate) < 0.01:
                self.notes.append("Rates without a sign were read as percent, so 0.25 is 0.25%.")
        return rate

    def _shares(self, keys: Keys, key: str) -> tuple[float | Lookup, ...]:
        return tuple(
            keys.share(key, each)
            if is_number(each)
            else self.references.table_of_fractions(keys, key, each, is_share=True)
            for each in keys.items(key)
        )

    def _check_names(self, scenario: Scenario) -> None:
        names = [each.name for each in (*scenario.measures, *scenario.shocks)]
        if not names:
            raise self.keys.error(
                "", "it has no measure.", 'Add [[measure]], and rate = "10%" beneath.'
            )
        if twice := [name for name in names if names.count(name) > 1]:
            raise self.keys.error("", f"two measures are named {twice[0]!r}.", "Rename one.")
        order = {each.name: each.yields_to for each in scenario.measures}
        for name, others in order.items():
            if unknown := [other for other in others if other not in order]:
                raise self.keys.error(
                    "yields_to",
                    f"{name!r} yields to {unknown[0]!r}, which is no measure."
                    + did_you_mean(unknown[0], order),
                    "Give the name of another measure.",
                )
        try:
            TopologicalSorter(order).prepare()
        except CycleError as cycle:
            cause = f"measures yield in a circle: {', '.join(cycle.args[1])}."
            raise self.keys.error("yields_to", cause, "Let one of them prevail.") from None

    def _baseline(self, scenario: Scenario) -> Scenario | None:
        if "baseline" not in self.keys:
            return None
        text = str(self.keys.get("baseline"))
        if not self.keys.is_day("baseline"):
            # What counts is the level of the baseline's rates, not its own difference from another.
            return replace(self.library.named_in(self.document, text), baseline=None)
        return replace(scenario, name=text, day=self.keys.day("baseline"))

    def _existing_duty(self) -> float | Lookup | str | None:
        keys, key = self.keys, "existing_duty"
        value = keys.get(key)
        if value == "baseline" and "baseline" not in keys:
            raise keys.error(key, "the scenario has no baseline.", "Name one with baseline.")
        if value in (None, "collected", "baseline"):
            return value
        if is_number(value):
            return self._number(keys, key, value)
        return self.references.table_of_fractions(keys, key, value, is_share=False)

    def _elasticity(self) -> float:
        value = self.keys.get("markup_elasticity")
        if value is not None and (type(value) not in (int, float) or not 0 <= value <= 1000):
            cause = f"{value!r} is not a number from 0 to 1000."
            raise self.keys.error("markup_elasticity", cause, "A usual value is 1.25.")
        return float(value or 0)


def _including(own: Scenario, included: list[Scenario]) -> Scenario:
    """Included measures come first. Their scenario's date stands in for their last start."""
    parts = [*included, own]
    day = own.day
    if day is None and any(each.day is not None for each in included):
        day = max(last for each in parts if (last := each.as_of()) is not None)
    return replace(
        own,
        measures=tuple(measure for each in parts for measure in each.measures),
        shocks=tuple(shock for each in parts for shock in each.shocks),
        notes=tuple(note for each in parts for note in each.notes),
        day=day,
    )


def _name_and_dates(keys: Keys) -> tuple[str, int, int]:
    start, end = keys.day("start"), keys.day("end")
    start, end = ALWAYS if start is None else start, FOREVER if end is None else end
    if end < start:
        raise keys.error("end", "this is before the start.", "Correct the dates.")
    return keys.name(keys.place), start, end
