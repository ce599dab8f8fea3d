"""The lag weights of `core.lag_weight`, as arrays."""

import numpy as np

from analytics.lags.path import Lags
from analytics.models.reading.accounts import Accounts


def read_lags(accounts: Accounts) -> Lags:
    rows = accounts.query("select * from core.lag_weight")
    producer, retail = (
        np.column_stack(
            [
                accounts.array(rows.filter(stage=stage, lag=lag), "weight", "commodity_code")
                for lag in range(max(rows.filter(stage=stage)["lag"]) + 1)
            ]
        )
        for stage in ("producer", "retail")
    )
    return Lags(producer, retail)
