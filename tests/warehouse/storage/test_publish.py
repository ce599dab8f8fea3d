"""The swap, on a warehouse of one row, with writers and readers in other processes."""

import os
import resource
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from transforms.errors import InputError, PassthroughError, TryAgainLater
from warehouse import connect, refresh
from warehouse.storage.publish import sole_writer, working_copy

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's locks and limits")
_CLIENT = """
import os, sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read")
print("open", flush=True)
for line in sys.stdin:
    print(connection.execute(line).fetchall(), flush=True)
os._exit(0)  # as in a crash, the log stays
"""


@contextmanager
def client(db, mode):
    """Another process with the file open; yields a function that runs SQL there, or None."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", _CLIENT, db, mode], text=True, **pipes) as process:

        def ask(sql):
            print(sql, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        yield ask if process.stdout.readline() else None


@pytest.fixture
def db(tmp_path):
    with duckdb.connect(tmp_path / "w.duckdb") as connection:
        connection.execute(
            """
            create schema meta;
            create table meta.build as select 1 as format_version, 0 as number;
            create table notes as select 'first' as note;
            """
        )
    return tmp_path / "w.duckdb"


@pytest.fixture
def crashed(db):
    """The warehouse after a writer committed a row and died."""
    with client(db, "write") as ask:
        ask("insert into notes values ('in the log')")
    assert Path(f"{db}.wal").exists()
    return db


def publish(db, sql="update meta.build set number = number + 1"):
    with sole_writer(db), working_copy(db) as connection:
        connection.execute(sql)


def state(db):
    with connect(db) as connection:
        return connection.sql(
            "select number, (select list(note) from notes) from meta.build"
        ).fetchone()


def litter(db):
    return {path.name for path in db.parent.iterdir()} - {db.name, f"{db.name}.lock"}


def test_readers_keep_their_build_and_never_block(db):
    with client(db, "read") as ask, duckdb.connect(db, read_only=True) as in_this_process:
        publish(db)
        assert ask("select number from meta.build") == "[(0,)]"
        assert in_this_process.sql("select number from meta.build").fetchall() == [(0,)]
        assert state(db)[0] == 1


def test_a_writer_gives_75_and_is_named(db, sample_data, cli):
    with client(db, "write"):
        outcome = cli("refresh", "--offline", "--data", sample_data, "--db", db)
    assert outcome.code == 75
    assert "PID" in outcome.err and "holds the file for writing" in outcome.err


def test_a_writer_in_this_process_is_noticed_and_keeps_its_lock(db):
    with duckdb.connect(db):
        with pytest.raises(TryAgainLater, match="for writing"):
            publish(db)
        with client(db, "write") as ask:
            assert ask is None


def test_a_second_refresh_gives_75_even_through_a_link(db, sample_data, cli):
    link = db.with_name("link.duckdb")
    link.symlink_to(db)
    with sole_writer(db):
        outcome = cli("refresh", "--offline", "--data", sample_data, "--db", link)
    assert outcome.code == 75
    assert "another refresh" in outcome.err
    publish(link)
    assert link.is_symlink() and state(db)[0] == 1


def test_writers_are_kept_out_for_the_whole_build(db):
    with sole_writer(db), working_copy(db):
        db.read_bytes()  # closing a file drops the process's ordinary locks on it
        with client(db, "write") as writer, client(db, "read") as reader:
            assert writer is None
            assert reader("select note from notes") == "[('first',)]"


def test_a_leftover_log_is_applied_once_while_a_reader_is_connected(crashed):
    with client(crashed, "read") as ask:
        publish(crashed)
        assert ask("select count(*) from notes") == "[(2,)]"
    assert (state(crashed), litter(crashed)) == ((1, ["first", "in the log"]), set())


def test_a_leftover_log_outlives_a_failed_swap(crashed, monkeypatch):
    def refuse(*_):
        raise OSError(5, "Input/output error")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PassthroughError, match="untouched"):
        publish(crashed)
    assert state(crashed) == (0, ["first", "in the log"])


_DIE_AT_STEP = """
import os, sys
from pathlib import Path
from warehouse.storage.publish import sole_writer, working_copy

def die_at_step(event, _):
    if event in ("os.rename", "os.remove", "os.mkdir", "os.rmdir") and not next(steps):
        os.kill(os.getpid(), 9)

db, steps = Path(sys.argv[1]), iter(range(int(sys.argv[2]), -1, -1))
with sole_writer(db), working_copy(db) as connection:
    connection.execute("update meta.build set number = 1")
    sys.addaudithook(die_at_step)
"""


def die_at_step(db, step):
    """Kill a swap just before its nth change to the folder."""
    command = [sys.executable, "-c", _DIE_AT_STEP, db, str(step)]
    assert subprocess.run(command, cwd=Path(__file__).parents[3]).returncode == -9


@pytest.mark.parametrize(("step", "number"), [(1, 0), (2, 0), (3, 1), (4, 1), (5, 1)])
def test_a_leftover_log_outlives_a_kill_at_each_step_of_the_swap(crashed, step, number):
    die_at_step(crashed, step)
    assert state(crashed) in [(number, ["first", "in the log"]), (0, ["first"])]
    with sole_writer(crashed):
        assert state(crashed) == (number, ["first", "in the log"])
        assert litter(crashed) == (set() if number else {"w.duckdb.wal"})


def test_a_log_that_cannot_be_put_back_is_rescued(crashed, caplog):
    die_at_step(crashed, 2)
    with duckdb.connect(crashed) as connection:
        connection.execute("insert into notes values ('later')")
    publish(crashed)
    [rescued] = litter(crashed)
    assert rescued in caplog.text
    assert state(crashed)[1] == ["first", "later"]
    assert state(crashed.with_name(rescued))[1] == ["first", "in the log"]


def test_a_log_without_its_database_is_kept_but_not_replayed(crashed):
    crashed.unlink()
    publish(crashed, "create table notes (note text)")
    with duckdb.connect(crashed) as connection:
        assert connection.sql("from notes").fetchall() == []
    assert [".wal.rescued" in name for name in litter(crashed)] == [True]


@pytest.mark.parametrize("room", [0.5, 1.0, 1.5])
def test_a_full_disk_leaves_the_old_warehouse(db, room):
    before, limits = db.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(room * len(before)), limits[1]))
    try:
        with pytest.raises(PassthroughError, match="free disk space"):
            publish(db, "create table large as select random() from range(300000)")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (db.read_bytes(), litter(db)) == (before, set())


def test_permissions_and_owner_are_kept(db):
    db.chmod(0o440)
    if os.geteuid() == 0:
        os.chown(db, 1234, 5678)
    before = db.stat()
    publish(db)
    assert db.stat()[0:1] + db.stat()[4:6] == before[0:1] + before[4:6]  # mode, user, group


def test_a_folder_that_cannot_be_written_is_named(db, sample_data):
    with pytest.raises(InputError, match="nothing can be written there"):
        refresh(sample_data, db / "inside_a_file.duckdb", offline=True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("update meta.build set format_version = 2", "newer than this program"),
        ("drop table meta.build", "not a pce-passthrough warehouse"),
        ("insert into meta.build from meta.build", "not a pce-passthrough warehouse"),
        (b"year,value\n2023,1\n", "DuckDB cannot open it"),
        (b"", "DuckDB cannot open it"),
    ],
)
@pytest.mark.parametrize("options", [[], ["--full"]])
def test_a_file_that_is_not_ours_is_never_overwritten(
    db, sample_data, cli, change, message, options
):
    if isinstance(change, bytes):
        db.write_bytes(change)
    else:
        with duckdb.connect(db) as connection:
            connection.execute(change)
    before = db.read_bytes()
    outcome = cli("refresh", "--offline", "--data", sample_data, "--db", db, *options)
    assert (outcome.code, db.read_bytes(), litter(db)) == (1, before, set())
    assert message in outcome.err
