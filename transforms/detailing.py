"""How each detailed table is cut from BEA's cells, and the audits that hold it to them."""

from collections.abc import Mapping
from dataclasses import dataclass

from transforms.table import Audit

CELLS = "staging.bea_cell"
INPUTS = (CELLS, "staging.bea_hierarchy")


@dataclass(frozen=True)
class Detailing:
    """The roles of a table's rows and columns, and its column name for each measure."""

    name: str
    row_role: str
    column_role: str
    measures: Mapping[str, str]

    @property
    def row_key(self) -> str:
        return _key(self.row_role)

    @property
    def column_key(self) -> str:
        return _key(self.column_role)

    def interpolated(self, cells: str) -> str:
        """A query for this table's columns. `cells` is a relation shaped like staging.bea_cell."""
        from transforms.interpolation import contributions_sql

        totals = ", ".join(
            f"sum(if(measure = '{measure}', value_musd, 0)) as {column}"
            for measure, column in self.measures.items()
        )
        is_not_empty = " or ".join(f"{column} != 0" for column in self.measures.values())
        return f"""
            with {self._bea(cells)},
            benchmarks as (from bea_detail),
            summary as (
                select * rename (row_code as row_block, column_code as column_block)
                from bea_summary
            ),
            "rows" as (from row_codes),
            "columns" as (from column_codes)
            select year, row_code as {self.row_key}, column_code as {self.column_key}, {totals}
            from ({contributions_sql()})
            group by all
            having {is_not_empty}
        """

    @property
    def audits(self) -> list[Audit]:
        return [
            Audit(
                "blocks_sum_back",
                "The detail cells of every block sum to BEA's summary cell.",
                f"""{self._both_sides()}
                select measure, year, row_block, column_block, sum(musd) as gap_musd
                from (
                    select measure, year, row_block, column_block, musd from block_sums
                    union all
                    select measure, year, row_code, column_code, -value_musd from bea_summary
                )
                group by all having abs(sum(musd)) > 0.001
                """,
            ),
            Audit(
                "benchmarks_reproduced",
                "In a benchmark year every cell equals BEA's, within the rounding of its block. "
                "A larger gap means that BEA has revised the summary table since the benchmark.",
                f"""{self._both_sides()}
                select measure, year, row_code, column_code, sum(musd) as gap_musd
                from (
                    select measure, year, row_code, column_code, musd from built
                    where year in (select year from bea_detail)
                    union all
                    select measure, year, row_code, column_code, -value_musd from bea_detail
                    where year in (select year from bea_summary)
                )
                inner join row_codes using (row_code)
                inner join column_codes using (column_code)
                group by measure, year, row_code, column_code, n_rows, n_columns
                having abs(sum(musd)) > 1 + n_rows * n_columns / 2
                order by abs(gap_musd) desc
                """,
                "note",
            ),
            Audit(
                "blocks_have_benchmarks",
                "A block that is empty in every benchmark is shared out by the sizes of its rows "
                "and columns; such blocks should hold under 0.1% of a year's table.",
                f"""{self._both_sides()}
                select measure, year, sum(abs(value_musd)) filter (seen is null) as shared_out_musd
                from bea_summary
                left join (
                    select distinct
                        measure, row_block as row_code, column_block as column_code, true as seen
                    from bea_detail
                    inner join row_codes using (row_code)
                    inner join column_codes using (column_code)
                ) using (measure, row_code, column_code)
                group by all having shared_out_musd > 0.001 * sum(abs(value_musd))
                order by shared_out_musd desc
                """,
                "note",
            ),
        ]

    def _bea(self, cells: str) -> str:
        """CTEs for this table's codes, and for BEA's cells at either level."""
        measures = ", ".join(f"'{measure}'" for measure in self.measures)
        axes = ",".join(
            f"""
            {axis}_codes as (
                select detail_code as {axis}_code, summary_code as {axis}_block,
                    count(*) over (partition by summary_code) as n_{axis}s
                from staging.bea_hierarchy where role = '{role}'
            )"""
            for axis, role in (("row", self.row_role), ("column", self.column_role))
        )
        return f"""{axes},
            bea_summary as (
                select * from {cells}
                where level = 'summary' and measure in ({measures})
                    and row_code in (select row_block from row_codes)
                    and column_code in (select column_block from column_codes)
            ),
            bea_detail as (
                select * from {cells} where level = 'detail' and measure in ({measures})
            )"""

    def _both_sides(self) -> str:
        """CTEs for our cells and BEA's, in one long shape."""
        named = ", ".join(f"{column} as '{measure}'" for measure, column in self.measures.items())
        sums = ", ".join(f"sum({column}) as {column}" for column in self.measures.values())
        return f"""
            with {self._bea(CELLS)},
            coded as not materialized (
                select *, {self.row_key}::text as row_code, {self.column_key}::text as column_code
                from {self.name}
            ),
            built as (from coded unpivot (musd for measure in ({named}))),
            block_sums as (
                from (
                    select year, row_block, column_block, {sums} from coded
                    inner join row_codes using (row_code)
                    inner join column_codes using (column_code)
                    group by all
                ) unpivot (musd for measure in ({named}))
            )"""


def _key(role: str) -> str:
    return "category_line" if role == "category" else f"{role}_code"
