"""A throw-away PostgreSQL server on loopback, and a new database in it for each test."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg
import pytest

from warehouse.storage.database import attach

PASSWORD = "s3cret-horse"


@pytest.fixture(scope="session")
def postgres_server():
    """Its address, up to the database's name."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("PostgreSQL's server is not installed (apt-get install postgresql)")
    user = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
    with tempfile.TemporaryDirectory() as home, socket.socket() as probe:

        def run(program, *arguments):
            command = [found[-1].with_name(program), "-D", "cluster", *arguments]
            subprocess.run(command, user=user, cwd=home, check=True, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(home, user)
        Path(home, "password").write_text(PASSWORD)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        run(
            "initdb",
            "-N",
            "-Uloader",
            "--pwfile=password",
            "-Ascram-sha-256",
            "-Eutf8",
            "--no-locale",
        )
        probe.close()
        options = f"-F -h 127.0.0.1 -p {port} -k ''"
        run("pg_ctl", "start", "-l", "log", "-o", options)
        try:
            yield f"postgresql://loader:{PASSWORD}@127.0.0.1:{port}/"
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


@pytest.fixture
def address(postgres_server):
    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(postgres_server + "postgres", autocommit=True) as server:
        server.execute(f"create database {name}")
    return postgres_server + name


@pytest.fixture
def analyst(address):
    with psycopg.connect(address, autocommit=True) as connection:
        yield connection


@pytest.fixture
def edit(project):
    """Runs SQL in the project's warehouse."""

    def run(sql, *parameters):
        with attach(project.db, read_only=False) as connection:
            connection.execute(sql, parameters)

    return run
