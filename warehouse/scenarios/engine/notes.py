"""The sentences that go with a result: its years, what it hit, and what was assumed or missed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from warehouse.rate_tables.tables import ALWAYS
from warehouse.scenarios.data.effects import Commodities
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.data.years import TradeYear
from warehouse.scenarios.definition import Lookup, Scenario, as_date
from warehouse.scenarios.engine.coverage import Coverage, Findings, dollars

_EXAMPLES = 5
_BEFORE_REDEFINITIONS = "BEA's tables are before redefinitions, which departs from the paper."


def with_remarks(
    coverage: Coverage,
    scenario: Scenario,
    source: TradeYear | None,
    findings: Findings,
    store: Store,
) -> Coverage:
    """Warnings say how a result departs from what a reader would assume. Notes add the rest."""
    both = [scenario, *filter(None, [scenario.baseline])]
    readings = _once([each.table.reading for each in scenario.lookups()])
    warnings = _once(
        [
            *(_trade_warnings(source, coverage) if source else []),
            *_date_warnings(scenario),
            *_amendment_warnings(scenario),
            *_assumptions(scenario, store),
            *([_BEFORE_REDEFINITIONS] if store.redefinition == "before" else []),
            *(warning for each in both for warning in each.warnings),
            *(
                _split_codes(source)
                if source and findings.finest_digits > source.hts_digits
                else []
            ),
            *findings.warnings,
            *_unmatched(findings.unmatched),
        ]
    )
    notes = [
        *_basis(scenario, source, coverage),
        *(_totals(coverage) if source else []),
        *warnings,
        *(f"Left out: {each}" for each in scenario.left_out),
        *readings,
        *(note for each in both for note in each.notes),
        *findings.notes,
        *(f"Of the reviewed lists, {each}" for each in _unmatched(findings.reviewed_unmatched)),
    ]
    return replace(
        coverage,
        unmatched=tuple(dict.fromkeys([*findings.unmatched, *findings.reviewed_unmatched])),
        notes=_once(notes),
        warnings=warnings,
        readings=readings,
    )


def _once(sentences: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, sentences)))


def _basis(scenario: Scenario, source: TradeYear | None, coverage: Coverage) -> Iterator[str]:
    trade = f" and trade of {source.year}" if source else ""
    when = f"; rates in force on {coverage.date}" if coverage.date else ""
    yield f"Input-output tables of {coverage.io_year}{trade}{when}."
    if coverage.reviewed:
        yield f"Policy was reviewed up to {coverage.reviewed}."
    if scenario.since is not None:
        yield f"Effects are those of the changes since {as_date(scenario.since)}."


def _trade_warnings(source: TradeYear, coverage: Coverage) -> Iterator[str]:
    if source.is_partial:
        yield (
            f"PARTIAL TRADE DATA: the file for {source.year} has {source.n_partners} partners "
            f"and {coverage.imports_usd / source.bea_goods_usd:.0%} of BEA's goods imports. "
            "Tariffs on the rest are not counted."
        )
    if source.n_months < 12:
        yield f"The trade of {source.year} covers {source.n_months} months of 12."
    if not coverage.imports_hit_usd:
        yield f"No rate changes on any of the {dollars(coverage.imports_usd)} of imports."


def _date_warnings(scenario: Scenario) -> Iterator[str]:
    day = scenario.as_of()
    if day is not None and scenario.reviewed is not None and day > scenario.reviewed:
        yield (
            f"{as_date(day)} is after the review of {as_date(scenario.reviewed)}. Only the "
            "changes that were scheduled by then are counted."
        )
    days = (day, scenario.baseline_day(day))
    first = scenario.reviewed_from
    if first is not None and any(each is not None and each < first for each in days):
        yield f"Policy before {as_date(first)} is not recorded in full, so this is incomplete."
    parts = (*scenario.measures, *scenario.shocks)
    if idle := [each.name for each in parts if not (each.in_force(day) or each.is_reviewed)]:
        yield f"Not in force on that day: {', '.join(idle)}."
    if day is None and scenario.changes():
        yield "No date is given, so rates count even if they have ended."
    if day is not None and scenario.since is not None and day < scenario.since:
        yield f"The date is before {as_date(scenario.since)}, so the effect is that of going back."
    undated = [each.name for each in scenario.measures if each.is_undated and each.start == ALWAYS]
    undated += [each.name for each in scenario.shocks if each.start == ALWAYS]
    if scenario.is_own_baseline and undated:
        names = ", ".join(undated)
        yield f"These have no start, so they are in the baseline too, and cancel: {names}."
    if scenario.baseline:
        name, then = scenario.baseline.name, scenario.baseline_day(day)
        when = "" if then is None or name == str(as_date(then)) else f", on {as_date(then)}"
        yield f"Effects are differences from the baseline, {name}{when}."


def _amendment_warnings(scenario: Scenario) -> Iterator[str]:
    """An amendment that names no country of its own also undoes the deals of a reviewed policy."""
    scopes = {each.name: each.scope.countries for each in scenario.measures}
    amendments = [each for each in scenario.measures if each.amends and not each.only_exempts]
    special = [each for each in amendments if each.scope.countries != scopes.get(each.amends)]
    with_deals = {each.amends for each in special if each.is_reviewed and each.scope.countries}
    for each in amendments:
        if each.amends in with_deals and not (each.is_reviewed or each in special):
            whom = (
                "any country"
                if each.scope.countries is None
                else "the countries that it first named"
            )
            yield (
                f"{each.name} sets the terms of {each.amends!r} for {whom}, in place of any deal. "
                "Name countries to choose whom it reaches."
            )


def _assumptions(scenario: Scenario, store: Store) -> Iterator[str]:
    """Each departure from the paper's."""
    if scenario.existing_duty is not None:
        yield "Each change in a rate is divided by 1 plus the existing duty."
    if elasticity := scenario.markup_elasticity:
        sides = (
            "foreign sellers too, so they absorb a part of any tariff"
            if scenario.markup_sellers == "all"
            else "one-sided: foreign sellers keep their markups"
        )
        yield (
            f"Pricing to market: goods makers put {elasticity / (1 + elasticity):.0%} weight on "
            f"competitors' prices ({sides})."
        )
    elif scenario.markup_sellers == "all":
        yield "markup_sellers has no effect without a markup_elasticity."
    if codes := sorted(scenario.pricing.world_priced):
        commodities = store.once(Commodities)
        what = commodities.names[commodities.position[codes[0]]]
        more = f" and {len(codes) - 1} more" * (len(codes) > 1)
        yield f"US sellers of {what!r}{more} follow the world price, and any tariff on it."
    if sigma := scenario.substitution_elasticity:
        size = "by product" if isinstance(sigma, Lookup) else f"of {sigma:g}"
        yield f"Buyers switch among origins within each tariff line, with an elasticity {size}."
    if (passed := scenario.border_passthrough) != 1:
        part = "a part" if isinstance(passed, Lookup) else f"{100 * passed:g}%"
        yield f"Only {part} of each tariff reaches the border price; exporters absorb the rest."


def _totals(coverage: Coverage) -> Iterator[str]:
    if not coverage.imports_hit_usd:
        return
    yield (
        f"Hits {dollars(coverage.imports_hit_usd)} of {dollars(coverage.imports_usd)} of imports, "
        f"at an average rate of {coverage.average_rate_hit:.2%} "
        f"({coverage.average_rate:.2%} over all imports)."
    )
    if (outside := coverage.outside_model_usd) >= 1:
        yield f"Of that, {dollars(outside)} reaches no BEA commodity, and so has no effect."
    switched = coverage.revenue_usd != coverage.duty_usd
    after = f", or {dollars(coverage.revenue_usd)} once buyers switch" * switched
    yield (
        f"Duty at the imports of {coverage.trade_year} is {dollars(coverage.duty_usd)} a year"
        f"{after}, which is no budget score. "
        f"On BEA's imports it is {dollars(coverage.modelled_duty_usd)}."
    )


def _split_codes(source: TradeYear) -> list[str]:
    return [
        f"The trade of {source.year} has {source.hts_digits}-digit codes, and the scenario longer "
        "ones. Each was split among its ten-digit lines by their imports in the nearest year that "
        "has them, or else equally."
    ]


def _unmatched(unmatched: Sequence[tuple[str, str, str]]) -> list[str]:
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
