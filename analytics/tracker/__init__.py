"""The monthly tracker: the price effect of the duties collected, beside what prices did.

`rates`   each month's change in collected rates, with its gaps bridged.
`prices`  the finest categories that have a price index, and their rise above trend.
`slope`   the regression of that rise on the predicted effect, across categories.
"""
