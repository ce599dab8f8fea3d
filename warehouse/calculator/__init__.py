"""One HTML page on which a reader adds tariffs and sees their effect, without Python.

`starts` chooses the stored scenarios to start from, `matrices` gathers the linear model, and `page`
packs both with the scripts in `templates`.
"""
