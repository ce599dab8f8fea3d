"""Imported inputs by industry and year, after Campbell and Lusher (2016).

`benchmarks`     imported inputs in a benchmark year: equations 1.1 to 1.3, and crosswalks.
`panel`          the benchmarks and the annual drivers, as arrays.
`growth`         the regressions of equations 1.4 and 1.5, and the test out of sample.
`extrapolation`  every other year: equations 1.6, 1.7, 2.1 and 2.2, and the shares.

Shapes: B benchmarks, T years, N commodities, I industries, C cells (commodity-industry pairs).
"""
