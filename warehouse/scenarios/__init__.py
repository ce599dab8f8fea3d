"""Tariff scenarios: one engine for the command, the Python API and the marts.

1. `reading` finds a scenario and the tables that it names, and makes it a `definition`.
2. `engine` gives each trade flow its rate, tau, and turns tau into import prices.
3. `results` turns those into consumer prices.

All three read the warehouse through `data`. The arithmetic is in `analytics`.
"""
