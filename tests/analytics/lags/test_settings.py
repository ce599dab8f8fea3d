import pytest

from transforms.errors import InputError
from transforms.settings import Settings


def test_without_lags_everything_arrives_at_once(rerun):
    sql = rerun(
        [
            "marts.pooled_lag_estimate",
            "core.lag_weight",
            "marts.scenario_by_quarter",
            "marts.world_traded_commodity",
        ],
        settings={
            "lags.producer_weights": [1],
            "lags.retail_weights": [1],
            "lags.use_estimates": False,
            "lags.world_traded_share": 0,
        },
    ).connection.sql
    assert sql("select distinct quarter, lag_basis from marts.scenario_by_quarter").fetchall() == [
        (1, "assumed")
    ]
    assert sql("select distinct is_world_traded from marts.world_traded_commodity").fetchall() == [
        (True,)
    ]


@pytest.mark.parametrize("weights", [[], [0.5, 0.3], [1.5, -0.5], ["1"], [50, 30, 20]])
def test_weights_must_be_fractions_that_sum_to_one(weights):
    with pytest.raises(InputError, match="fractions that sum to 1"):
        Settings.from_document({"lags": {"producer_weights": weights}}, "passthrough.toml")
