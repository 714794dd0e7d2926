"""Kills, full disks, other writers and bad files."""

import os
import signal
import sqlite3
import subprocess
import time
from contextlib import closing, suppress
from pathlib import Path

import pytest

from atlas import Atlas, AtlasError
from atlas.store import lock, writer
from atlas.store.database import Database
from synth import Selection
from tests.support import COMMAND, in_new_process

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals or resource limits")
LARGE = Selection(K=6, V="0..1")


def contents(path):
    """What the atlas holds, whatever numbers its rows were given."""
    with closing(sqlite3.connect(path)) as database:
        query = """
            SELECT code, state, codes.chains, prefix, shapes.chains, count(*), total(lengths)
            FROM codes JOIN shapes ON code_id = codes.id JOIN chains ON shape_id = shapes.id
            GROUP BY shapes.id"""
        return sorted(database.execute(query))


def start_and_wait_for_chains(path):
    """Start a long generate that commits often, and return once a reader sees chains."""
    script = "import atlas.store.writer as w, atlas.cli.main as m; "
    script += "w._SECONDS_BETWEEN_COMMITS = 0; m.main()"
    words = [COMMAND[0], "-c", script, "generate", *str(LARGE).split(), "--atlas", path]
    process = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
    while process.poll() is None:
        with suppress(AtlasError):
            if Atlas(path).count(partial=True):
                return process
        time.sleep(0.01)
    raise AssertionError("generate ended before it could be interrupted")


@posix_only
def test_kill_and_ctrl_c_then_resume(cli):
    Atlas("clean.db").generate(LARGE)
    for path, stop, status in (("kill.db", signal.SIGKILL, -9), ("stop.db", signal.SIGINT, 130)):
        process = start_and_wait_for_chains(path)
        process.send_signal(stop)
        assert "Traceback" not in process.communicate()[1]
        assert process.returncode == status
        assert Path(f"{path}-wal").exists() == (stop == signal.SIGKILL)
        partial = cli("query --count --atlas", path)
        assert partial.status == 3
        assert f"kinatlas generate -W 1 {LARGE} --atlas {path}" in partial.err
        assert Atlas(path).generate(LARGE) == Atlas("clean.db").count() - int(partial.out)
        assert contents(path) == contents("clean.db")
    assert sorted(path.name for path in Path().iterdir()) == ["clean.db", "kill.db", "stop.db"]


@posix_only
def test_a_file_that_cannot_grow(small_atlas, full_atlas):
    import resource

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    result = in_new_process("generate", "-K", "5", preexec_fn=limit_files)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "full" in result.stderr
    assert small_atlas.count(Selection(K="1..4")) == 2710
    assert small_atlas.missing(Selection(K=5))
    small_atlas.generate(Selection(K=5))
    assert contents(small_atlas.path) == contents(full_atlas.path)


def test_a_full_disk_keeps_what_was_committed(small_atlas, full_atlas, monkeypatch):
    connect = Database.connect_to_write

    def cramped(database):
        connection = connect(database)
        connection.exec_driver_sql("PRAGMA max_page_count = 400")
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(Database, "connect_to_write", cramped)
        patch.setattr(writer, "_SECONDS_BETWEEN_COMMITS", 0)
        with pytest.raises(AtlasError, match="full"):
            small_atlas.generate(Selection(K=5))
    kept = small_atlas.count(Selection(K=5), partial=True)
    assert 0 < kept == 248203 - small_atlas.generate(Selection(K=5))
    assert contents(small_atlas.path) == contents(full_atlas.path)


def test_two_writers_at_once(full_atlas):
    writers = [subprocess.Popen([*COMMAND, "generate", "-K", K]) for K in ("1..5", "3..5")]
    assert [process.wait() for process in writers] == [0, 0]
    assert contents("atlas.db") == contents(full_atlas.path)


def test_a_second_writer_is_told_why_while_readers_go_on(small_atlas, monkeypatch):
    monkeypatch.setattr(lock, "PATIENCE_SECONDS", 0)
    with writer.writing(Database(small_atlas.path)):
        with pytest.raises(AtlasError, match="Another kinatlas is writing"):
            small_atlas.generate(Selection(W=2, K=1))
        assert len(list(small_atlas.query())) == 2710


def test_a_half_read_query_does_not_hold_up_a_writer(small_atlas, tmp_path):
    found = small_atlas.query()
    next(found)
    assert small_atlas.generate(Selection(W=2, K=2)) == 8
    assert len(list(found)) == 2709
    assert list(tmp_path.iterdir()) == [small_atlas.path]


def test_read_only_atlas(small_atlas, tmp_path, cli):
    before = small_atlas.path.read_bytes()
    small_atlas.path.chmod(0o444)
    tmp_path.chmod(0o555)
    try:
        assert cli("query --count").out == "2710\n"
        assert cli("generate -K 4").status == 0
        refused = cli("generate -K 5")
    finally:
        tmp_path.chmod(0o755)
    assert refused.status == 1 and "read-only" in refused.err
    assert small_atlas.path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [small_atlas.path]


def _foreign_database(path, mode):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(f"PRAGMA journal_mode = {mode}; CREATE TABLE notes (text)")


@pytest.mark.parametrize("command", ["generate -K 1", "query", "coverage"])
@pytest.mark.parametrize(
    "make",
    [
        lambda path: path.write_text("my notes\n" * 50),
        lambda path: path.write_text("x"),
        lambda path: _foreign_database(path, "DELETE"),
        lambda path: _foreign_database(path, "WAL"),
    ],
)
def test_other_files_are_refused_untouched(tmp_path, cli, command, make):
    path = tmp_path / "atlas.db"
    make(path)
    before = path.read_bytes()
    result = cli(command)
    assert result.status == 1 and "not a kinatlas atlas" in result.err
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.parametrize("command", ["generate -K 5", "query"])
def test_an_atlas_from_a_newer_release_is_refused_untouched(small_atlas, cli, command):
    with closing(sqlite3.connect(small_atlas.path)) as database:
        database.executescript("UPDATE alembic_version SET version_num = '9999'")
    before = small_atlas.path.read_bytes()
    assert "newer release" in cli(command).err
    assert small_atlas.path.read_bytes() == before


@pytest.mark.parametrize(
    "harm",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + bytes(len(data) - 8192),
        lambda data: data[:-8192] + b"\xff" * 8192,
    ],
)
def test_a_damaged_file(small_atlas, cli, harm):
    small_atlas.path.write_bytes(harm(small_atlas.path.read_bytes()))
    result = cli("query")
    assert result.status == 1 and "damaged" in result.err


@pytest.mark.parametrize(
    "change",
    [
        "DELETE FROM chains WHERE shape_id = 9",
        "DELETE FROM shapes WHERE id = 9",
        "UPDATE shapes SET prefix = 'k' WHERE id = 9",
        "UPDATE chains SET lengths = 'x' || lengths WHERE shape_id = 9",
        "DROP TABLE shapes",
        "UPDATE codes SET la = 'x' WHERE id = 9",
        "UPDATE codes SET chains = 'x' WHERE id = 9",
    ],
)
def test_damaged_rows_do_not_pass_for_an_answer(small_atlas, change):
    with closing(sqlite3.connect(small_atlas.path)) as database:
        database.executescript(change)
    with pytest.raises(AtlasError, match="damaged"):
        list(small_atlas.query())


def test_an_awkward_path(tmp_path, cli):
    path = tmp_path / "мои механизмы 100%25 #1" / "атлас 5%.db"
    assert cli("generate -K 3 --atlas", path).status == 0
    assert cli("query --count --atlas", path).out == "60\n"
    assert list(path.parent.iterdir()) == [path]


def test_reading_creates_nothing(tmp_path, cli):
    result = cli("query")
    assert result.status == 1 and "kinatlas generate" in result.err
    assert list(tmp_path.iterdir()) == []


def test_another_programs_unfinished_write_is_not_rolled_back(tmp_path, cli):
    script = (
        "import os, sqlite3; d = sqlite3.connect('atlas.db'); d.execute('CREATE TABLE t (x)'); "
        "d.execute('PRAGMA cache_size = 1'); d.execute('INSERT INTO t VALUES (zeroblob(999999))'); "
        "os._exit(0)"
    )
    subprocess.run([COMMAND[0], "-c", script], check=True)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert len(before) == 2 and "not a kinatlas atlas" in cli("query").err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
