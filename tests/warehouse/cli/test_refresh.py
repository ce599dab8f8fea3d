"""What a refresh and a query write to the console."""

import csv
import io
import logging
import sys

import pytest

from warehouse.cli import main
from warehouse.cli.options import Format
from warehouse.cli.output import print_rows
from warehouse.cli.progress import show_progress


def test_a_refresh_ends_with_its_result_and_the_next_command(project, cli):
    outcome = cli("refresh", "--offline", "--data", project.data, "--db", project.db)
    *_, result, following = outcome.out.splitlines()
    _, _, *command = following.split()
    shown = [
        row["total_pp"]
        for row in cli(*command, "--format", "json").json()
        if row["scope"] == "headline"
    ]
    assert f"{min(shown):.2f} to {max(shown):.2f} percentage points (SYNTHETIC" in result
    assert outcome.err == ""


@pytest.mark.parametrize("is_terminal", [False, True])
def test_progress_prints_only_warnings_and_announcements(capsys, monkeypatch, caplog, is_terminal):
    caplog.set_level(logging.DEBUG, "passthrough")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    log = logging.getLogger("passthrough")
    with show_progress(logging.WARNING):
        log.info("routine")
        log.info("large [file]", extra={"announce": True})
        log.warning("act")
    printed = capsys.readouterr().err
    assert "routine" not in printed and "large [file]" in printed and "warning: act" in printed


def test_output_is_utf8_whatever_the_code_page(sample_db, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    with pytest.raises(SystemExit, match="0"):
        main(["query", "explain select 1", "--format", "csv", "--db", str(sample_db)])
    assert "┌─" in written.getvalue().decode("utf-8")


def test_csv_is_the_csv_modules_but_quotes_semicolons(capsys):
    rows = [["a,b", 'say "x"', "two\nlines", None, 0.1 + 0.2, True, [1, 2], ""], [None]]
    csv.writer(expected := io.StringIO(), lineterminator="\n").writerows([["h"], *rows])
    print_rows(["h"], [*rows, ["a;=1+1"]], Format.csv)
    assert capsys.readouterr().out == expected.getvalue() + '"a;=1+1"\n'
