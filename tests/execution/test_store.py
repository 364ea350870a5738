"""The store: what it keeps, and what it does when its file cannot be used."""

import contextlib
import math
import os
import shutil
import sqlite3
import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relflow
from relflow import InputError
from relflow._execution import database
from relflow._execution.runs import Failure
from relflow._execution.store import Store
from running import (
    STANDARD,
    evaluate,
    function_model,
    meeting_model,
    problem_of,
    solver_model,
    started,
    write,
    write_study,
)

FORMAT_1 = Path(__file__).with_name("store_format_1.sqlite")
DOUBLED = problem_of(".", None, lambda X: 2 * X)


def packed(*values):
    return struct.pack(f"<{len(values)}d", *values)


def read_whole(folder):
    """The runs of the fixture, as a study would look them up."""
    with contextlib.closing(Store(folder)) as store:
        beam = store.shelf("beam", ["P", "σ"], "timeout None, retries 0")
        rod = store.shelf("rod", ["P"], None)
        return beam.find([packed(1, 0.1), packed(2, 0.2), packed(3, 0.3)]) | rod.find([packed(1)])


WHOLE = {
    packed(1, 0.1): (("tip", "stress"), packed(2.5, -1e-131)),
    packed(2, 0.2): (("tip", "stress"), packed(5, math.inf)),
    packed(3, 0.3): Failure("it ended with exit status 201"),
    packed(1): (("response",), packed(7)),
}


def test_a_store_of_format_1_is_opened_whole(tmp_path):
    shutil.copy(FORMAT_1, tmp_path / "runs.sqlite")
    assert read_whole(tmp_path) == WHOLE
    assert [row.dropna().to_dict() for _, row in relflow.stored_runs(tmp_path).iterrows()] == [
        {"P": 1, "σ": 0.1, "tip": 2.5, "stress": -1e-131, "run.model": "beam", "run.seconds": 1.5},
        {"P": 2, "σ": 0.2, "tip": 5, "stress": math.inf, "run.model": "beam", "run.seconds": 1.5},
        {"P": 3, "σ": 0.3, "run.model": "beam", "run.seconds": 0.25, "run.failure": "it ended with exit status 201"},
        {"P": 1, "response": 7, "run.model": "rod", "run.seconds": 2},
    ]


def test_running_again_gives_the_same_result_and_says_what_it_reused(tmp_path):
    study = write_study(tmp_path, function_model(tmp_path, "def g(X): return 1 - X"), 300)
    first, again, fresh = (relflow.run(study, jobs=1, fresh=fresh).table.iloc[0] for fresh in (False, False, True))
    assert [(run.pf, run.calls, run.reused) for run in (first, again, fresh)] == [
        (first.pf, 300, n) for n in (0, 300, 0)
    ]
    write_study(tmp_path, function_model(tmp_path, "def g(X): return 1 - X"), 500)
    assert relflow.run(study, jobs=1).table.reused[0] == 300
    assert len(relflow.stored_runs(tmp_path / "study.results")) == 500


@pytest.mark.parametrize(("vectorized", "store", "reused"), [(True, None, 0), (True, True, 2), (False, False, 0)])
def test_a_model_may_choose_whether_it_is_stored(tmp_path, vectorized, store, reused):
    problem = problem_of(tmp_path, function_model(tmp_path, "g = lambda X: X", vectorized=vectorized, store=store))
    evaluate(problem, [1, 2], store=tmp_path)
    values, tally = evaluate(problem, [2, 3, 1], store=tmp_path)
    assert (values, tally.reused) == ([2, 3, 1], reused)


@given(st.lists(st.floats(-1e300, 1e300), min_size=1, max_size=20))
def test_the_key_is_the_exact_input(tmp_path_factory, points):
    folder, neighbours = tmp_path_factory.getbasetemp() / "exact", np.nextafter(points, math.inf).tolist()
    for x in (points, neighbours, points):
        values, tally = evaluate(DOUBLED, x, store=folder)
        assert values == [2 * each for each in x]
    assert tally.reused == tally.calls


def test_points_with_the_same_hash_are_told_apart(tmp_path):
    first, second = b"plumless", b"buckeroo"  # Their CRC-32 is the same.
    with contextlib.closing(Store(tmp_path)) as store:
        shelf = store.shelf("model", ["X"], None)
        shelf.add({first: (("g",), packed(1))}, 0)
        assert shelf.find([second]) == {}


def test_a_failed_run_stands_only_on_the_terms_on_which_it_failed(tmp_path):
    def reused(**options):
        model = solver_model(tmp_path, "sys.exit(1)", **{"on_failure": "fail"} | options)
        return evaluate(problem_of(tmp_path, model), [0], store=tmp_path)[1].reused

    assert [reused(), reused(), reused(on_failure="skip"), reused(retries=1), reused(timeout=99)] == [0, 1, 1, 0, 0]
    with pytest.raises(relflow.ModelError, match="folder is kept"):
        reused(on_failure="error")


def test_runs_before_a_failure_are_kept(tmp_path):
    with pytest.raises(relflow.ModelError):
        evaluate(problem_of(".", None, lambda X: 1 / X), [2, 1, 0, 4], store=tmp_path)
    assert relflow.stored_runs(tmp_path)["response"].tolist() == [0.5, 1]


def execute(path, statement):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: execute(path, "PRAGMA user_version = 2"), "format 2, from a newer relflow"),
        (lambda path: execute(path, "PRAGMA application_id = 5"), "not a relflow store"),
        (lambda path: execute(path, "UPDATE runs SET outputs = zeroblob(8)"), "does not match its checksum"),
        (lambda path: execute(path, "DELETE FROM layouts"), "damaged"),
        (lambda path: path.write_bytes(b"not a database" * 99), "damaged"),
        (lambda path: os.truncate(path, 9000), "damaged"),
    ],
)
def test_a_damaged_or_newer_store_is_refused_and_left_as_it_is(tmp_path, harm, message):
    evaluate(DOUBLED, [1, 2], store=tmp_path)
    harm(tmp_path / "runs.sqlite")
    before = (tmp_path / "runs.sqlite").read_bytes()
    for use in (lambda: evaluate(DOUBLED, [1, 2], store=tmp_path), lambda: relflow.stored_runs(tmp_path)):
        with pytest.raises(InputError, match=rf"runs\.sqlite: .*{message}"):
            use()
    assert (tmp_path / "runs.sqlite").read_bytes() == before


@given(st.integers(0, FORMAT_1.stat().st_size - 1), st.integers(0, 7))
def test_a_flipped_bit_gives_a_message_or_a_run_made_anew_but_no_wrong_answer(tmp_path_factory, place, bit):
    folder, content = tmp_path_factory.mktemp("flipped"), bytearray(FORMAT_1.read_bytes())
    content[place] ^= 1 << bit
    (folder / "runs.sqlite").write_bytes(content)
    with contextlib.suppress(InputError):
        relflow.stored_runs(folder)
    with contextlib.suppress(InputError):
        assert read_whole(folder).items() <= WHOLE.items()


def test_a_locked_store_says_so(tmp_path, monkeypatch):
    evaluate(DOUBLED, [1], store=tmp_path)
    monkeypatch.setattr(database, "_SECONDS_TO_WAIT_FOR_A_LOCK", 0.1)
    with contextlib.closing(sqlite3.connect(tmp_path / "runs.sqlite")) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(InputError, match="keeps the store locked"):
            evaluate(DOUBLED, [2], store=tmp_path)


def test_an_archived_store_is_read_without_writing_beside_it(tmp_path, monkeypatch):
    folder = tmp_path / "2026 #1?"
    evaluate(DOUBLED, [1], store=folder)
    folder.chmod(0o555)
    monkeypatch.setattr(os, "access", lambda *_: False)  # For root, who may write anywhere.
    try:
        assert relflow.stored_runs(folder)["response"].tolist() == [2]
    finally:
        folder.chmod(0o755)
    with pytest.raises(InputError, match="there is no store"):
        relflow.stored_runs(tmp_path)


def test_a_full_disk_gives_a_message_and_destroys_nothing(tmp_path):
    resource = pytest.importorskip("resource")
    evaluate(DOUBLED, range(10), store=tmp_path)
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, before[1]))
    try:
        with pytest.raises(InputError, match="The disk may be full"):
            evaluate(DOUBLED, range(5000), store=tmp_path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    values, tally = evaluate(DOUBLED, range(5000), store=tmp_path)
    assert values == list(range(0, 10_000, 2))
    assert tally.reused >= 10


def test_two_processes_share_one_store(tmp_path):
    script = f"""
        import sys, relflow
        problem = relflow.Problem({{"X": {STANDARD}}}, model={meeting_model(tmp_path, "1 - X")})
        print(relflow.solve(problem, "monte_carlo", samples=150, seed=int(sys.argv[1]), jobs=1, store="out").calls)
    """
    write(tmp_path / "use.py", script)
    with started("use.py", 1, cwd=tmp_path) as one, started("use.py", 2, cwd=tmp_path) as other:
        assert [process.communicate(timeout=200) for process in (one, other)] == [("150\n", "")] * 2
    runs = relflow.stored_runs(tmp_path / "out")
    assert len(runs) == 300
    assert (runs["response"] == 1 - runs["X"]).all()
