"""The README's examples run against the demo's data, and the manual matches the product."""

import re
import shlex
from pathlib import Path

import pytest

from transforms.runner import Build
from transforms.settings import Settings
from transforms.sql_files import sql_model
from warehouse.pipeline.dictionary import data_dictionary
from warehouse.storage.database import attach

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = [
    "refresh",
    "demo",
    "scenario",
    "query",
    "status",
    "export",
    "report",
    "replicate",
    "calculator",
    "products",
    "tracker",
]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)


def commands_in(page):
    lines = "".join(examples(page, "sh")).splitlines()
    return [
        shlex.split(line, comments=True)[1:] for line in lines if line.startswith("passthrough")
    ]


def test_the_readmes_commands_queries_and_python(project, cli, monkeypatch, capsys):
    monkeypatch.chdir(project.db.parent)
    commands = commands_in("README.md")
    commands += [["query", query] for query in examples("README.md", "sql")]
    assert len(commands) > 8
    for command in commands:
        outcome = cli(*command)
        assert outcome.code == 0, (command, outcome.err)
        assert "synthetic" in (outcome.out + outcome.err).casefold(), command
    assert Path("passthrough-report.html").exists()
    assert Path("results.xlsx").exists()
    [program] = examples("README.md", "python")
    exec(program, {})
    assert "constant_percent core" in capsys.readouterr().out


def test_the_tutorial(project, cli, monkeypatch):
    monkeypatch.chdir(project.db.parent)
    text = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    files = re.findall(r"`(\w+\.toml)`:\n\n```toml\n(.*?)```", text, re.S)
    assert [len(content.splitlines()) for _, content in files] == [3, 2, 3]
    for name, content in files:
        Path(name).write_text(content)
    for command in commands_in("docs/tutorial.md"):
        outcome = cli(*command)
        assert outcome.code == 0, (command, outcome.err)
    assert "25% on toys" in Path("brief.html").read_text("utf-8")


def test_the_architecture_pages_table_builds(project, tmp_path):
    path = tmp_path / "marts" / "indirect_part.sql"
    path.parent.mkdir()
    path.write_text(*examples("docs/explanation/architecture.md", "sql"))
    model = sql_model(path)
    with attach(project.db, read_only=False) as connection:
        build = Build(connection, Settings())
        build.create(model.table)
        build.insert(model.table, model.rows(None))
        build.accept(model.table, "")
    assert model.inputs == {"marts.import_share"}
    assert [check.outcome for check in build.checks] == ["passed"] * 3


def test_the_data_dictionary_is_current():
    written = (ROOT / "docs" / "reference" / "data-dictionary.md").read_text("utf-8")
    assert written == data_dictionary(), "run `make dictionary`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w-]", "", each.lower().replace(" ", "-")) for each in headings
            ]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(cli, command):
    out = cli(command, "--help").out
    assert re.search(rf"Examples?:\n +passthrough {command}", out)
    assert max(map(len, out.splitlines())) <= 80


def test_status_fits_80_columns(cli, sample_db):
    assert max(map(len, cli("status", "--db", sample_db).out.splitlines())) <= 80
