"""From a `Scenario` to each trade flow's rate and each commodity's import price."""
