"""Settings of the monthly tariff tracker."""

from transforms.settings import Setting


def _years_fault(years: list[int]) -> str | None:
    are_years = all(type(year) is int and 1960 <= year <= 2100 for year in years)
    if are_years and len(years) == 2 and years[0] <= years[1]:
        return None
    return "must be a first and a last year, such as [2015, 2019]"


BASE_YEAR = Setting(
    "tracker.base_year",
    2024,
    "Collected rates are compared with this year's, and prices with those of its December.",
    bounds=(1990, 2100),
)
TREND_YEARS = Setting(
    "tracker.trend_years",
    [2015, 2019],
    "The first and last year over which each category's usual inflation is measured.",
    check=_years_fault,
)
LEAST_TRADE = Setting(
    "tracker.least_trade_usd",
    1_000_000.0,
    "A commodity with smaller imports than this in a month has no collected rate for that month.",
    bounds=(1, 1e12),
)
