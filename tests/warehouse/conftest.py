import tomllib

import pytest

from warehouse.scenarios.api import run_all
from warehouse.scenarios.data.store import Store


@pytest.fixture(scope="session")
def store(sample_db):
    with Store.open(sample_db) as opened:
        yield opened


@pytest.fixture(scope="session")
def run(store):
    """`run(scenario)` takes TOML text, a dict, a path or a name, and shares what has been read."""

    def evaluate(scenario=None, rates=None, **overrides):
        if isinstance(scenario, str) and "=" in scenario:
            scenario = tomllib.loads(scenario)
        return run_all(store, [scenario], list((rates or {}).items()), overrides)[0]

    return evaluate


@pytest.fixture(scope="session")
def check(store):
    """`check(result, sql)`: the result is that of the rate which `sql` gives each trade row.

    The rate is summed over marts.tariff_exposure, which shares no code with the engine.
    """

    def compare(result, rate, year=2024):
        with store.connection() as connection:
            expected = connection.execute(f"""
                select markup, scope, sum(rate * direct_pp), sum(rate * indirect_pp)
                from (
                    select *, ({rate})::double as rate from (
                        select *, country_code as c, hts_code as h from marts.tariff_exposure
                    )
                )
                where trade_year = {year} group by all
            """).fetchall()
        found = {(row["markup"], row["scope"]): row for row in result.summary}
        assert len(found) == len(expected) == 4
        for markup, scope, *effects in expected:
            row = found[markup, scope]
            assert [row["direct_pp"], row["indirect_pp"]] == pytest.approx(
                effects, rel=1e-9, abs=1e-13
            )

    return compare
