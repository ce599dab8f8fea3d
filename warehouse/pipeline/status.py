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
            when 'skipped' then format('skipped. {}.', problem)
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
    "warning": """
        select
            table_name || ': ' || check_name,
            format('{} Cases: {:,}; first: ', rule, n_offending) || split_part(examples, '; ', 1)
        from meta.check_result where outcome = 'warned' order by all
    """,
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
