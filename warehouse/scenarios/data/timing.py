"""The warehouse's lags, and the words that say what they rest on."""

from warehouse.scenarios.data.effects import accounts
from warehouse.scenarios.data.store import Store


class Timing:
    def __init__(self, store: Store) -> None:
        from analytics.models.reading.lags import read_lags  # loads Polars

        self.lags = read_lags(store.once(accounts))
        [(producer, retail, n_estimated, n_pooled, n_commodities)] = store.rows("lag_basis.sql")
        self.basis = "mostly assumed" if n_estimated or n_pooled else "assumed"
        others = f"the rest {_parts(producer)} ({'pooled' if n_pooled else 'assumed'})"
        self.note = (
            f"The timing is an assumption: by quarter, shops pass on {_parts(retail)}; "
            f"{n_estimated} of {n_commodities} producers have estimated lags"
            + (f", {others}." if producer else ".")
        )


def _parts(weights: list[float] | None) -> str:
    return ", ".join(f"{part:.0%}" for part in weights or [])
