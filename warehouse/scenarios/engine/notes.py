"""The sentences that go with a result: its years, what it hit, and what was assumed or missed."""

from warehouse.scenarios.data.years import TradeYear
from warehouse.scenarios.definition import Scenario, as_date
from warehouse.scenarios.engine.coverage import Coverage, Findings, dollars

_EXAMPLES = 5
_BEFORE_REDEFINITIONS = "BEA's tables are before redefinitions, which departs from the paper."


def describe(
    scenario: Scenario,
    source: TradeYear | None,
    coverage: Coverage,
    findings: Findings,
    redefinition: str | None,
) -> tuple[str, ...]:
    notes = [
        *_basis(scenario, source, coverage),
        *([_BEFORE_REDEFINITIONS] if redefinition == "before" else []),
        *(_totals(coverage) if source else []),
        *scenario.notes,
        *(scenario.baseline.notes if scenario.baseline else []),
        *(_split_codes(source) if source and findings.finest_digits > source.hts_digits else []),
        *findings.notes,
        *_unmatched(coverage.unmatched),
    ]
    return tuple(dict.fromkeys(notes))


def _basis(scenario: Scenario, source: TradeYear | None, coverage: Coverage) -> list[str]:
    day = scenario.as_of()
    trade = f" and trade of {source.year}" if source else ""
    when = "" if day is None else f"; rates in force on {as_date(day)}"
    notes = [f"Input-output tables of {coverage.io_year}{trade}{when}."]
    if source and source.is_partial:
        notes.append(
            f"PARTIAL TRADE DATA: the file for {source.year} has {source.n_partners} partners "
            f"and {coverage.imports_usd / source.bea_goods_usd:.0%} of BEA's goods imports. "
            "Tariffs on the rest are not counted."
        )
    if source and source.n_months < 12:
        notes.append(f"The trade of {source.year} covers {source.n_months} months of 12.")
    if idle := [
        each.name for each in (*scenario.measures, *scenario.shocks) if not each.in_force(day)
    ]:
        notes.append(f"Not in force on that day: {', '.join(idle)}.")
    if day is None and scenario.changes():
        notes.append("No date is given, so rates count even if they have ended.")
    if scenario.baseline:
        name, then = scenario.baseline.name, scenario.baseline_day(day)
        when = "" if then is None or name == str(as_date(then)) else f", on {as_date(then)}"
        notes.append(f"Effects are differences from the baseline, {name}{when}.")
    if scenario.existing_duty is not None:
        notes.append("Each change in a rate is divided by 1 plus the existing duty.")
    if elasticity := scenario.markup_elasticity:
        weight = elasticity / (1 + elasticity)
        notes.append(
            f"Pricing to market: goods makers put {weight:.0%} weight on competitors' prices."
        )
    return notes


def _totals(coverage: Coverage) -> list[str]:
    imports = dollars(coverage.imports_usd)
    if not coverage.imports_hit_usd:
        return [f"No rate changes on any of the {imports} of imports."]
    notes = [
        f"Hits {dollars(coverage.imports_hit_usd)} of {imports} of imports, at an average rate of "
        f"{coverage.average_rate_hit:.2%} ({coverage.average_rate:.2%} over all imports)."
    ]
    if (outside := coverage.outside_model_usd) >= 1:
        notes.append(f"Of that, {dollars(outside)} reaches no BEA commodity, and so has no effect.")
    return notes


def _split_codes(source: TradeYear) -> list[str]:
    return [
        f"The trade of {source.year} has {source.hts_digits}-digit codes, and the scenario longer "
        "ones. Each was split among its ten-digit lines by their imports in the nearest year that "
        "has them, or else equally."
    ]


def _unmatched(unmatched: tuple[tuple[str, str, str], ...]) -> list[str]:
    sentences = []
    for is_country, one, many in (
        (True, "country", "countries"),
        (False, "product code", "product codes"),
    ):
        codes = list(
            dict.fromkeys(code for _, kind, code in unmatched if (kind == "country") == is_country)
        )
        if codes:
            more = ", ... (--unmatched lists all)" if len(codes) > _EXAMPLES else ""
            count = f"{len(codes):,} {one if len(codes) == 1 else many}"
            sentences.append(f"{count} matched no trade: {', '.join(codes[:_EXAMPLES])}{more}.")
    return sentences
