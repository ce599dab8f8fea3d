"""One scenario's results, whether they are stored in the marts or were just worked out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from transforms.table import sql_text
from warehouse.layout import remarks, words
from warehouse.report.content import Split
from warehouse.report.marts import Marts, NoData, Row
from warehouse.scenarios.results.result import (
    ScenarioResult,
    authorities,
    can_give,
    descriptions,
)

_LABELS = {"category": "summary_name", "country": "country_name", "measure": "measure"}
_PAYERS = {"income": "household", "aggregate": "aggregate", "use": "use"}
_MOST_PARTNERS_NAMED, _PRODUCTS_NAMED = 5, 3


@dataclass(frozen=True)
class Outcome:
    """`summary` and each of `parts` hold the rows of the matching `marts.scenario_*`.

    A part is empty where the warehouse cannot give it. `products` are the largest tariff lines.
    """

    name: str
    period: str
    description: str
    remarks: Sequence[str]
    warnings: Sequence[str]
    summary: Sequence[Row]
    parts: dict[str, Sequence[Row]]
    products: Sequence[tuple[str, str]] = ()
    authorities: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, result: ScenarioResult) -> "Outcome":
        parts: dict[str, Sequence[Row]] = {
            each: list(result.by(each)) if can_give(result, each) else []
            for each in (*_LABELS, *_PAYERS)
        }
        products = (
            row["hts_code"]
            for row in result.by("product")
            if (row["markup"], row["scope"]) == ("constant_percent", "headline")
        )
        return cls(
            result.name,
            words.period(result.coverage.date, result.coverage.since),
            result.description,
            result.coverage.notes,
            result.coverage.warnings,
            list(result.summary),
            parts,
            list(descriptions(result, islice(products, _PRODUCTS_NAMED)).items()),
            authorities(result),
        )

    @property
    def totals(self) -> list[float]:
        """The effect on headline prices under each markup assumption."""
        return [row["total_pp"] for row in self.summary if row["scope"] == "headline"]

    @property
    def is_illustration(self) -> bool:
        return remarks.is_illustration(self.description)

    @property
    def cautions(self) -> list[str]:
        return [self.description] * self.is_illustration + [
            self._with_partners(remark) if remark.startswith(remarks.PARTIAL) else remark
            for remark in remarks.cautions(self.remarks, self.warnings)
        ]

    @property
    def notes(self) -> list[str]:
        return remarks.notes(self.remarks, self.warnings)

    def by(self, dimension: str, markup: str) -> list[Split]:
        """Parts of the headline effect, the largest first. Categories are the summary ones, and
        measures are gathered under their authorities."""
        renamed = self.authorities if dimension == "measure" else {}
        groups = defaultdict(list)
        for row in self.parts[dimension]:
            if (row["markup"], row["scope"]) == (markup, "headline"):
                label = row[_LABELS[dimension]]
                groups[renamed.get(label, label)].append(row)
        splits = [
            Split(
                words.category(name) if dimension == "category" else name,
                sum(row["direct_pp"] for row in rows),
                sum(row["indirect_pp"] for row in rows),
            )
            for name, rows in groups.items()
        ]
        return sorted(splits, key=lambda each: (-abs(each.total), each.label))

    def _with_partners(self, remark: str) -> str:
        rows = self.parts["country"]
        names = sorted({row["country_name"] for row in rows if row["country_code"] != "none"})
        if not 0 < len(names) <= _MOST_PARTNERS_NAMED:
            return remark
        return f"{remark} The figures are for tariffs on {words.listed(names)} only."


def stored(marts: Marts, name: str) -> Outcome:
    """A scenario of the marts, or NoData with what it lacks."""
    own = f"where scenario = {sql_text(name)}"
    known = next(iter(marts.rows("core.scenario", own)), None)
    if known is None:
        raise NoData(f"a refresh, to evaluate {name}")
    if known["needs"]:
        raise NoData(known["needs"])
    [coverage] = marts.rows("marts.scenario_coverage", own)
    parts: dict[str, Sequence[Row]] = {
        each: marts.rows(f"marts.scenario_by_{each}", own) for each in _LABELS
    }
    for dimension, mart in _PAYERS.items():
        try:
            parts[dimension] = marts.rows(f"marts.scenario_by_{mart}", own)
        except NoData:
            parts[dimension] = []
    summary = marts.rows("marts.scenario_summary", own)
    # The marts of version 0.1.0 do not tell warnings from notes.
    notes, warnings = (coverage.get(each, "").splitlines() for each in ("notes", "warnings"))
    period = words.period(coverage["date"], coverage.get("since"))
    return Outcome(name, period, known["description"], notes, warnings, summary, parts)
