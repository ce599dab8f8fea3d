"""Turns a scenario's TOML document into its definition."""

from collections import Counter
from dataclasses import replace

from transforms.errors import did_you_mean
from warehouse.inputs.limits import past_limit
from warehouse.scenarios.definition import Measure, Number, Scenario
from warehouse.scenarios.reading.documents import Document, Finder
from warehouse.scenarios.reading.including import ASSUMPTIONS, including
from warehouse.scenarios.reading.keys import UNITS, Keys
from warehouse.scenarios.reading.measures import MEASURE_KEYS, SHOCK_KEYS, MeasureReader
from warehouse.scenarios.reading.numbers import Numbers, elasticity
from warehouse.scenarios.reading.references import References

MAX_MEASURES = 500
SCENARIO_KEYS = (
    "name", "description", "date", "since", "reviewed", "reviewed_from", "left_out", "io_year",
    "trade_year", "include", "without", "baseline", "existing_duty", *ASSUMPTIONS, "authority",
    "unit", "measure", "shock",
)  # fmt: skip
_BELONG_BELOW = dict.fromkeys(MEASURE_KEYS, " It belongs beneath a line [[measure]].")
_BELONG_ABOVE = dict.fromkeys(SCENARIO_KEYS, " It belongs at the top, above the first [[...]].")


class Parser:
    def __init__(self, document: Document, library: Finder) -> None:
        self.document, self.library, self.store = document, library, library.store
        self.keys = Keys(document.content, SCENARIO_KEYS, document.file, hints=_BELONG_BELOW)
        unit = self.keys.choice("unit", UNITS)
        self.notes: list[str] = []
        self.references = References(document, library, unit, self.notes)
        self.numbers = Numbers(self.references, unit, self.notes)

    def scenario(self) -> Scenario:
        keys = self.keys
        self.store.require("marts.commodity_sensitivity", keys.file)
        included = [self.library.named_in(self.document, name) for name in keys.words("include")]
        n_included = sum(len(other.measures + other.shocks) for other in included)
        if n_included + len(keys.items("measure") + keys.items("shock")) > MAX_MEASURES:
            raise past_limit(keys.file, MAX_MEASURES, "measures and shocks")
        scenario = including(self._own([m for each in included for m in each.measures]), included)
        self._check_names(scenario)
        return self._with_baseline(self._without(scenario))

    def _own(self, included: list[Measure]) -> Scenario:
        keys, numbers = self.keys, self.numbers
        if "since" in keys and "baseline" in keys:
            raise keys.error("since", "a scenario has since or baseline, not both.", "Keep one.")
        mfn = numbers.rate_or_rates(keys, "mfn") if "mfn" in keys else None
        # Remarks on the MFN table of a reviewed scenario are notes, and all others warnings.
        n_reviewed = len(self.notes) if "reviewed" in keys else 0
        reader = MeasureReader(self.references, numbers, keys.text("authority"))
        measures: list[Measure] = []
        for section in self._sections("measure", MEASURE_KEYS):
            measures.append(reader.measure(section, [*included, *measures]))
        substitution, passthrough = "substitution_elasticity", "border_passthrough"
        return Scenario(
            name=keys.name(self.document.default_name),
            description=" ".join(keys.text("description").split()),
            measures=tuple(measures),
            shocks=tuple(map(reader.shock, self._sections("shock", SHOCK_KEYS))),
            given=frozenset(key for key in SCENARIO_KEYS if key in keys),
            day=keys.day("date" if "date" in keys else "reviewed"),
            since=keys.day("since"),
            reviewed=keys.day("reviewed"),
            reviewed_from=keys.day("reviewed_from"),
            left_out=tuple(" ".join(each.split()) for each in keys.words("left_out")),
            io_year=keys.year("io_year"),
            trade_year=keys.year("trade_year"),
            baseline=None,
            includes_baseline=str(keys.get("baseline")).strip() in keys.words("include"),
            existing_duty=self._existing_duty(),
            mfn=mfn,
            markup_elasticity=self._markup_elasticity(),
            markup_sellers=keys.choice("markup_sellers", ("us", "all")) or "us",
            substitution_elasticity=(
                numbers.elasticities(keys, substitution) if substitution in keys else 0.0
            ),
            border_passthrough=numbers.passthrough(keys, passthrough)
            if passthrough in keys
            else 1.0,
            warnings=tuple(self.notes[n_reviewed:]),
            notes=tuple(self.notes[:n_reviewed]),
        )

    def _sections(self, kind: str, allowed: tuple[str, ...]) -> list[Keys]:
        return [
            Keys(table, allowed, self.keys.file, f"{kind} {position}", _BELONG_ABOVE)
            for position, table in enumerate(self.keys.items(kind), 1)
        ]

    def _check_names(self, scenario: Scenario) -> None:
        parts = (*scenario.measures, *scenario.shocks)
        if not parts:
            raise self.keys.error(
                "", "it has no measure.", 'Add [[measure]], and rate = "10%" beneath.'
            )
        [((file, _), count)] = Counter(each.origin for each in parts).most_common(1)
        if count > 1:
            raise self.keys.error("include", f"{file} is included twice.", "Include it once.")
        [(name, count)] = Counter(each.name for each in parts).most_common(1)
        if count > 1:
            raise self.keys.error("", f"two measures are named {name!r}.", "Rename one.")

    def _without(self, scenario: Scenario) -> Scenario:
        names, parts = self.keys.words("without"), (*scenario.measures, *scenario.shocks)
        for name in names:
            if not any(each.is_among([name]) for each in parts):
                authorities = list(
                    dict.fromkeys(filter(None, (m.authority for m in scenario.measures)))
                )
                known = [*authorities, *(each.name for each in parts)]
                raise self.keys.error(
                    "without",
                    f"no measure or authority is named {name!r}.{did_you_mean(name, known)}",
                    f"Name a measure, or one of {', '.join(authorities)}."
                    if authorities
                    else "Name a measure.",
                )
        if not names:
            return scenario
        if all(each.is_among(names) for each in parts):
            raise self.keys.error("without", "this leaves no measure.", "Leave out fewer.")
        gone = [each for each in scenario.measures if each.is_among(names)]
        return replace(
            scenario,
            measures=tuple(each for each in scenario.measures if not each.is_among(names)),
            shocks=tuple(each for each in scenario.shocks if not each.is_among(names)),
            removed=scenario.removed
            | {name for each in gone for name in (each.name, each.authority)},
            warnings=(*scenario.warnings, f"Without {', '.join(names)}."),
        )

    def _with_baseline(self, scenario: Scenario) -> Scenario:
        if "baseline" not in self.keys:
            return scenario
        text = str(self.keys.get("baseline"))
        if self.keys.is_day("baseline"):
            earlier = replace(scenario, name=text, day=self.keys.day("baseline"))
            return replace(scenario, baseline=earlier, is_own_baseline=True)
        # What counts is the level of the baseline's rates, not its own difference from another.
        baseline = replace(self.library.named_in(self.document, text), baseline=None, since=None)
        remarks = [
            f"The {key} of the baseline is not used: that of {scenario.name} holds for both."
            for key in (*ASSUMPTIONS, "existing_duty", "io_year", "trade_year")
            if key in baseline.given - scenario.given
            and key != "mfn"
            and not scenario.includes_baseline
        ]
        return replace(scenario, baseline=baseline, warnings=(*scenario.warnings, *remarks))

    def _existing_duty(self) -> Number | str | None:
        keys, key = self.keys, "existing_duty"
        value = keys.get(key)
        if value == "baseline" and "baseline" not in keys and "since" not in keys:
            raise keys.error(key, "the scenario has no baseline.", "Name one with baseline.")
        if value in (None, "collected", "baseline"):
            return value
        return self.numbers.rate_or_rates(keys, key)

    def _markup_elasticity(self) -> float:
        key = "markup_elasticity"
        return (
            elasticity(self.keys, key, self.keys.get(key), 1000, "1.25")
            if key in self.keys
            else 0.0
        )
