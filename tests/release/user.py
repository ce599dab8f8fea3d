"""What a user of the release does, by its public names alone, so that any release can run it."""

import inspect
import io
import json
import shlex
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import duckdb
import typer

import warehouse
from warehouse.cli import main, make_app

SETTINGS = 'synthetic = true\nretail_cost = "wages"\nmemory_limit = "800MB"\n'
PLAN = """
include = ["uniform-10"]
[[measure]]
name = "cars"
rate = "25%"
start = 2025-04-03
products = { file = "cars.txt" }
"""
ANALYSTS_OBJECTS = """
    create schema mine;
    create table mine.notes as select 'uniform-10' as scenario, 'for the memo' as note;
    create table marts.my_table as select 42 as answer;
    create view mine.noted as from marts.scenario_summary inner join mine.notes using (scenario);
    create index my_index on marts.scenario_summary (scenario);
    create macro basis_points(points) as 100 * points;
"""


def run(line):
    """The exit code, output and remarks of a command."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            main(shlex.split(line))
        except SystemExit as stopped:
            return stopped.code, out.getvalue(), err.getvalue()


def rows(line):
    code, out, err = run(f"{line} --format json")
    assert code == 0, (line, err)
    return json.loads(out)


def answers(presets):
    """The rows that each command prints. `presets` is the folder of the release's own."""
    splits = ("country", "category", "commodity", "product", "measure", "quarter")
    lines = [
        "scenario --rate all=10% --rate China=60%",
        "scenario saved-plan",
        "scenario in-folder",
        *(f"scenario saved-plan --by {split}" for split in splits),
        *(f"scenario {shlex.quote(str(path))}" for path in sorted(presets.glob("*.toml"))),
        "query 'from marts.import_share order by year, scope'",
    ]
    return {line: rows(line) for line in lines}


def surface():
    """The flags of each command, and the parameters of each function."""
    commands = typer.main.get_command(make_app()).commands
    flags = {
        name: [flag for each in command.params for flag in each.opts if flag.startswith("-")]
        for name, command in commands.items()
    }
    parameters = {
        name: [
            [each.name, each.kind.name, repr(each.default)]
            for each in inspect.signature(getattr(warehouse, name)).parameters.values()
        ]
        for name in ("refresh", "connect", "run_scenario")
    }
    return {"flags": flags, "parameters": parameters}


def start_a_project(release):
    """In the current folder. Writes down what the release answered."""
    from warehouse.sample import write_sample

    assert Path(warehouse.__file__).is_relative_to(release)
    write_sample(Path("data"))
    Path("data/passthrough.toml").write_text(SETTINGS)
    Path("data/scenarios").mkdir()
    Path("data/scenarios/in-folder.toml").write_text('[[measure]]\nrates = { China = "30%" }\n')
    warehouse.refresh("data", offline=True)
    Path("plan.toml").write_text(PLAN)
    Path("cars.txt").write_text("8703\n")
    rows("scenario plan.toml --save --name saved-plan")
    for name in ("plan.toml", "cars.txt"):
        Path(name).unlink()
    with duckdb.connect("passthrough.duckdb") as connection:
        connection.execute(ANALYSTS_OBJECTS)
    listings = {line: list(rows(line)[0]) for line in ("scenario --list", "replicate")}
    said = {"answers": answers(release / "warehouse/scenarios/presets"), "listings": listings}
    Path("said.json").write_text(json.dumps(said | surface()))


if __name__ == "__main__":
    start_a_project(Path(sys.argv[1]))
