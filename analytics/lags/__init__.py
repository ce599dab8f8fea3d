"""When a rise in input costs reaches prices, after Cagan (1980).

`recursion`   his appendix B: equations 2 to 8, and the split of inflation.
`estimation`  the constrained regression that gives lag weights.
`series`      its price and cost series, from BLS and NBER-CES.
`path`        the recursion applied to the static model, out to consumer prices.
"""
