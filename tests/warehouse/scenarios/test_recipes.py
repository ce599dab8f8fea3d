"""Each SQL recipe agrees with the engine."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"
RECIPES = dict(
    re.findall(
        r"^## (.+?)\n.*?```sql\n(.*?)```",
        (DOCS / "how-to" / "sql-recipes.md").read_text("utf-8"),
        re.M | re.S,
    )
)
DOLLAR, HEADLINE = {"markup": "constant_dollar"}, {"scope": "headline"}
OWN_RATES = [("China", "85", 0.25), ("Mexico", "8703", 0.25), ("Canada", "7601", 0.1)]
# For each recipe: the same scenario, its breakdown, and the rows of that which the recipe gives.
SAME = {
    "One tariff": ({"measure": {"rates": {"all": "10%", "China": "60%"}}}, None, {}),
    "A table of your own rates": (
        {
            "measure": [
                {"countries": who, "products": code, "rate": rate} for who, code, rate in OWN_RATES
            ]
        },
        None,
        HEADLINE,
    ),
    "By country": ({"measure": {"rate": "10%", "countries": "EU"}}, "country", DOLLAR | HEADLINE),
    "By category": (
        {"measure": {"rate": "25%", "products": "8703"}},
        "category",
        DOLLAR | HEADLINE,
    ),
    "A border price shock": ({"shock": {"change": "30%", "commodities": "211000"}}, None, {}),
}


def column(connection, recipe):
    return [total for (total,) in connection.sql(RECIPES[recipe]).select("total_pp").fetchall()]


def effects(rows, wanted):
    return [row["total_pp"] for row in rows if wanted.items() <= row.items()]


@pytest.mark.parametrize("recipe", SAME)
def test_a_recipe_gives_what_the_command_gives(run, sample, recipe):
    scenario, dimension, wanted = SAME[recipe]
    result = run(scenario)
    assert column(sample, recipe) == pytest.approx(
        effects(result.by(dimension) if dimension else result.summary, wanted)
    )


def test_the_recipes_for_stored_scenarios(run, sample):
    side_by_side, by_summary, by_month = (
        column(sample, name) for name in RECIPES if name not in SAME
    )
    [of_2018] = effects(run("tariffs-2018").summary, DOLLAR | HEADLINE)
    assert pytest.approx(of_2018) in side_by_side
    assert sum(by_summary) == pytest.approx(effects(run("uniform-10").summary, HEADLINE)[1])
    assert len(by_month) == 8 and by_month[-1] == pytest.approx(of_2018)
