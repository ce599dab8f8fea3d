"""What a warehouse holds, what it was built from and what it lacks, as rows."""

from typing import NamedTuple

import duckdb

from transforms.errors import PassthroughError
from warehouse.pipeline.refreshing import RefreshResult
from warehouse.storage.database import is_synthetic, table_names


class StatusRow(NamedTuple):
    section: str
    name: str
    detail: str


_BROKEN_RULES = """
    select
        table_name || ': ' || check_name,
        format('{} Cases: {:,}; first: ', rule, n_offending) || split_part(examples, '; ', 1)
    from meta.check_result where outcome = 'warned' and severity = $severity order by all
"""
_SECTIONS = {
    "build": """
        unpivot (
            select
                strftime(built_at, '%Y-%m-%d %H:%M UTC') as built,
                printf('%s, format %d', package_version, format_version) as version,
                if(synthetic, 'SYNTHETIC: a generated economy, not the real one', null) as data,
                case redefinition
                    when 'after' then 'after, as in the paper'
                    when 'before' then 'before, which departs from the paper'
                end as redefinitions,
                retail_cost
            from meta.build
        ) on columns(*)
    """,
    "download": """
        with outcomes as (
            select
                publisher, outcome, problem,
                count(*) as n_files,
                parse_filename(min(data_file)) as first_file,
                strftime(max(fetched_at), '%Y-%m-%d') as fetched
            from meta.download
            group by all
        ),
        named as (
            select *, first_file || if(n_files > 1, format(' and {} more', n_files - 1), '')
                as files
            from outcomes
        )
        select publisher, case outcome
            when 'current' then format('files up to date: {}; last change {}', n_files, fetched)
            when 'skipped' then format('skipped {}. {}.', files, problem)
            when 'missing' then format('FAILED for {}: {}. No copy is held.', files, problem)
            else format(
                'FAILED for {}: {}. The copy of {} stays in use.',
                files, problem, coalesce(fetched, 'an earlier day')
            )
        end
        from named order by publisher, outcome, first_file
    """,
    "figure": """
        select name, case
            when previous is null then current
            when previous = current then current || ', unchanged'
            else coalesce(current, 'gone') || ', was ' || previous
        end
        from meta.build_change where kind = 'figure' order by name desc
    """,
    "change": """
        select name, case
            when previous is null then 'new ' || kind
            when current is null then kind || ' removed'
            when kind = 'file' then 'file changed'
            else current || ', was ' || previous
        end
        from meta.build_change where kind != 'figure' order by kind, name
    """,
    "warning": _BROKEN_RULES.replace("$severity", "'warn'"),
    "note": _BROKEN_RULES.replace("$severity", "'note'"),
    "file": """
        select source_file, concat_ws(
            ', ',
            kind,
            if(first_year = last_year, first_year::text, first_year || '-' || last_year),
            redefinition || ' redefinitions'
        ) || coalesce('. ' || note, '')
        from meta.source_file where kind != 'unrecognised' order by all
    """,
    "unread": """
        select source_file, 'no reader takes it'
        from meta.source_file where kind = 'unrecognised' order by all
    """,
    "built": """
        select table_name, format('{:,} rows', n_rows) from meta.table_state
        where needs is null and regexp_matches(table_name, '^(core|marts)') order by all
    """,
    "missing": """
        select table_name, replace(needs, chr(10), '; ') from meta.table_state
        where needs is not null and regexp_matches(table_name, '^(core|marts)') order by all
    """,
}


_SCENARIOS_LEFT_OUT = """
    select 'scenario ' || scenario, needs from core.scenario where needs is not null order by all
"""
_CLOSING_NOTES = """
    select problem || '.' from meta.download
    where data_file like '%/cu-income-deciles%' and problem like '%cex/tables%'
        and not exists (from meta.source_file where kind = 'household_survey')
    union all
    select source_file || ' is left out. ' || note
    from meta.source_file where kind = 'unreadable_table'
    order by all
"""
_HEADLINE = """
    select scenario, date, trade_year, is_partial, min(total_pp), max(total_pp)
    from marts.scenario_summary
    inner join marts.scenario_coverage using (scenario, trade_year, is_partial)
    inner join core.scenario using (scenario)
    where scenario in ('us-tariffs', 'uniform-10') and scope = 'headline' and origin = 'preset'
    group by all order by scenario desc
"""


def status_rows(connection: duckdb.DuckDBPyConnection) -> list[StatusRow]:
    queries = list(_SECTIONS.items())
    if "core.scenario" in table_names(connection):
        queries.append(("missing", _SCENARIOS_LEFT_OUT))
    try:
        return [
            StatusRow(section, name, detail)
            for section, query in queries
            for name, detail in connection.execute(query).fetchall()
        ]
    except duckdb.CatalogException as error:
        raise PassthroughError(
            "The warehouse lacks one of its meta tables. `passthrough refresh` restores them."
        ) from error


def one_line_summary(connection: duckdb.DuckDBPyConnection, result: RefreshResult) -> str:
    sections = [row.section for row in status_rows(connection)]
    label = " (synthetic data)" if is_synthetic(connection) else ""
    state = "is built from the files at hand" if result.failed_downloads else "is up to date"
    return (
        f"{result.db}{label} {state}. Tables rebuilt: {len(result.rebuilt)}; missing: "
        f"{sections.count('missing')}; warnings: {sections.count('warning')}. "
        "See `passthrough status`."
    )


def closing_notes(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Files that no result has to have, but which the user could still supply or mend."""
    return [note for (note,) in connection.execute(_CLOSING_NOTES).fetchall()]


def headline(connection: duckdb.DuckDBPyConnection) -> tuple[str, str]:
    """The main result in a sentence, and the command to run next."""
    is_built = {"marts.scenario_summary", "marts.scenario_coverage"} <= table_names(connection)
    if not (row := connection.execute(_HEADLINE).fetchone() if is_built else None):
        return "Tariff scenarios need files that are still missing.", "status"
    scenario, day, trade_year, is_partial, low, high = row
    subject = "A 10% tariff on all goods raises"
    if scenario == "us-tariffs":
        subject = f"Against those of January 2025, the US tariffs in force on {day} raise"
    basis = f"{'part of ' * is_partial}{trade_year} trade"
    return (
        f"{subject} consumer prices by {low:.2f} to {high:.2f} percentage points "
        f"({'SYNTHETIC data' if is_synthetic(connection) else basis}).",
        f"scenario {scenario}",
    )
