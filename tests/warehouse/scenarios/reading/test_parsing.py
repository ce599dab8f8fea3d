"""A faulty scenario is refused with its place, cause and remedy."""

import pytest

from warehouse import PassthroughError

M = '[[measure]]\nrate = "5%"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[[measure]]\nrate = 25",
            'measure 1, key rate: 25 is ambiguous: it could mean 25% or 2500%. Write "25%"',
        ),
        ("[[measure]]\nrate = 1", "ambiguous"),
        ("[[measure]]\nrate = true", "not a number"),
        ("[[measure]]\nrate = nan", "no possible rate"),
        ('[[measure]]\nrate = "-100%"', "no possible rate"),
        ('[[measure]]\nrate = "2,5%"', "not a number"),
        ('[[measure]]\nrates = "5%"', "For one rate, use rate"),
        ('[[measure]]\nname = "x"', "exactly one of rate, rates and collected"),
        ("[[measure]]\nrates = { China = 34 }", "key rates.China: 34 is ambiguous"),
        ('[[measure]]\nrates = { China = "3%", CN = "4%" }', "conflict"),
        (M + 'contries = "China"', "no such key here. Did you mean 'countries'"),
        (M + "trade_year = 2017", "measure 1, key trade_year: there is no such key here"),
        ('[[measures]]\nrate = "5%"', "Did you mean 'measure'"),
        ('name = "empty"', "it has no measure"),
        ("measure = 5", "must be a table"),
        (M + 'countries = "Chnia"', "'Chnia' is not a known country. Did you mean 'China'"),
        (M + "countries = []", "the list is empty"),
        (M + "products = { naics = [] }", "the list is empty"),
        (M + 'except_countries = "all"', "excepts every country"),
        (M + "products = 8471.30", "is not a code"),
        (M + 'products = "870"', "not a code or range of HTS"),
        (M + 'products = "7306-7206"', "runs backwards"),
        (M + 'products = "8703.22-90"', "may be abbreviated"),
        (M + "date = 2025-05-01", "It belongs at the top"),
        ('rate = "5%"', "It belongs beneath a line"),
        (
            '[[shock]]\nchange = "5%"\ncommodities = "211000"\nexcept_commodities = "goods"',
            "excepts every commodity",
        ),
        (M + 'products = { bea = "Carz" }', "Did you mean 'Cars'"),
        (M + 'products = { file = "absent.csv" }', "needs the file absent.csv"),
        (
            M + 'products = { file = "s301_product_lists.csv", where = { lst = "1" } }',
            "Did you mean 'list'",
        ),
        (M + 'products = { file = "s301_product_lists.csv", where = "1" }', "must be a table"),
        (M + 'stack = "replaces"', "Did you mean 'replace'"),
        (M + "taxed_share = 50", "ambiguous"),
        (M + 'taxed_share = "150%"', "no possible share"),
        (M + "start = 2025-05-01\nend = 2025-04-01", "before the start"),
        (M + 'start = "04/05/2025"', "not a date"),
        (M + 'yields_to = "steel"', "which is no measure"),
        (M + 'name = "a"\nyields_to = "b"\n' + M + 'name = "b"\nyields_to = "a"', "in a circle"),
        (M + 'name = "a"\n' + M + 'name = "a"', "two measures are named 'a'"),
        (
            "trade_year = 2020\n" + M,
            r"needs a trade file for 2020 \(the warehouse has 2017, 2024\)",
        ),
        ("io_year = 1990\n" + M, "tables for 1990"),
        ('baseline = "uniform10"\n' + M, "Did you mean 'uniform-10'"),
        ('existing_duty = "baseline"\n' + M, "has no baseline"),
        ("markup_elasticity = -1\n" + M, "not a number from 0"),
        (
            '[[measure]]\ncollected = { from = 2017, to = "2031-01" }',
            "calculated duties for 2031-01",
        ),
        ("[[measure]]\ncollected = { from = 2017 }", "key to: '' is not a period"),
        ('[[shock]]\nchange = "5%"', "key commodities: this is missing"),
        (M * 501, "limit of 500 measures"),
        (f'name = "{"x" * 201}"\n' + M, "1 to 200 characters"),
    ],
    ids=lambda text: text[-40:],
)
def test_refusals(run, text, message):
    with pytest.raises(PassthroughError, match=message):
        run(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad(run, check, tmp_path, encoding):
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists" / "cars.txt").write_text("8703\n")
    path = tmp_path / "policy.toml.txt"
    path.write_text(
        'description = "Café"\n' + M + "products = { file = 'lists\\cars.txt' }",
        encoding,
        newline="\r\n",
    )
    result = run(path)
    assert (result.name, result.description) == ("policy", "Café")
    check(result, "if(h like '8703%', 0.05, 0)")


def test_files_that_name_each_other_or_are_too_large(run, tmp_path):
    (tmp_path / "a.toml").write_text('baseline = "a.toml"\n' + M)
    with pytest.raises(PassthroughError, match="in a circle"):
        run(tmp_path / "a.toml")
    (tmp_path / "b.toml").write_text("#" * 5 * 2**20)
    with pytest.raises(PassthroughError, match="limit of 4 MB"):
        run(tmp_path / "b.toml")
