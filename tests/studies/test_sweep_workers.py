"""A sweep never mixes code, and says so when its workers are gone. The clusters are local."""

import multiprocessing
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from shipped import CASES, case

import evapsim
from evapsim.studies.execution import executors

AXES = {"tape.twist_ratio": list(range(3, 11))}
SHORT = {"cells": 1, "tube__length": 1}


@pytest.fixture
def cluster():
    """A scheduler in this process, with no workers yet."""
    from distributed import LocalCluster

    unwatched = {"dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    where = {"host": "127.0.0.1", "protocol": "tcp", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **unwatched, **where) as started:
        yield started


@pytest.fixture
def edited_copy(tmp_path):
    """The environment of a process whose evapsim has the same version number and one more line."""
    copy = shutil.copytree(Path(evapsim.__file__).parent, tmp_path / "edited" / "evapsim")
    with (copy / "errors.py").open("a") as file:
        file.write("EDITED = True\n")
    return os.environ | {"PYTHONPATH": str(copy.parent)}


def sweep_on(cluster, **options):
    return evapsim.sweep(case(**SHORT), AXES, scheduler=cluster.scheduler_address, chunk_size=1, **options)


def test_a_cluster_without_workers_is_refused(cluster):
    with pytest.raises(evapsim.InputError, match="has no workers"):
        sweep_on(cluster)


def test_a_worker_with_other_code_is_refused(cluster, edited_copy, tmp_path):
    options = ["--no-nanny", "--no-dashboard", "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    arguments = [sys.executable, "-m", "dask", "worker", cluster.scheduler_address, *options]
    with subprocess.Popen(arguments, env=edited_copy, cwd=tmp_path, stderr=subprocess.DEVNULL) as worker:
        try:
            cluster.wait_for_workers(1, timeout=120)
            with pytest.raises(evapsim.InputError, match="does not run the same code"):
                sweep_on(cluster, checkpoint=tmp_path / "partial")
        finally:
            worker.kill()
    assert not list(tmp_path.rglob("*.npz"))


def test_local_workers_are_refused_once_the_code_on_disk_has_changed(monkeypatch):
    monkeypatch.setattr("evapsim.studies.execution.executors.CODE_DIGEST", "as imported")
    with pytest.raises(evapsim.InputError, match="changed on disk"):
        evapsim.sweep(case(**SHORT), AXES, workers=2, chunk_size=4)


@pytest.mark.parametrize(("loss", "words"), [("scheduler", "was lost"), ("workers", "no workers left")])
def test_a_lost_cluster_is_named_and_the_sweep_resumes(cluster, tmp_path, monkeypatch, loss, words):
    monkeypatch.setattr("evapsim.studies.execution.executors._SECONDS_WITHOUT_WORKERS", 0)
    cluster.scale(1)
    cluster.wait_for_workers(1, timeout=120)

    def lose(done, total):
        if done == 1 and loss == "scheduler":
            cluster.close()
        elif done == 1:
            cluster.sync(next(iter(cluster.workers.values())).close)

    with pytest.raises(evapsim.EvapsimError, match=f"{words}. .* run the same command to resume"):
        sweep_on(cluster, checkpoint=tmp_path, progress=lose)
    assert list(tmp_path.rglob("*.npz"))
    resumed = evapsim.sweep(case(**SHORT), AXES, workers=1, chunk_size=1, checkpoint=tmp_path)
    assert resumed.identical(evapsim.sweep(case(**SHORT), AXES, workers=1, chunk_size=1))


def test_a_checkpoint_of_other_code_is_not_resumed(command, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    arguments = ("sweep", CASES / "r134a_tape.toml", "--vary", "solver.cells=1,2", "--set", "tube.length=1")
    with monkeypatch.context() as earlier:
        earlier.setattr("evapsim.studies.execution.checkpoint.CODE_DIGEST", "other")
        earlier.setattr("evapsim.cli.delivery.Delivery.deliver", interrupt)
        assert command(*arguments).code == 130
    assert len(list(Path().rglob("*.npz"))) == 2
    ran = command(*arguments)
    assert "Starting afresh" in ran.err and "Resuming" not in ran.err
    assert [path.name for path in Path("results").iterdir()] == ["r134a_tape_sweep.h5"]


def studied(workers):
    short = case(**SHORT)
    swept, compared = evapsim.sweep(short, AXES, workers=workers, chunk_size=4), evapsim.compare(short, workers=workers)
    return [result["pressure_drop"].values.tolist() for result in (swept, compared)]


def test_studies_run_inside_a_worker_of_a_pool():
    with multiprocessing.Pool(1) as pool:
        assert pool.apply(studied, [2]) == studied(1)


def test_a_frozen_application_is_not_started_again_as_a_worker(monkeypatch):
    expected = evapsim.sweep(case(**SHORT), AXES, workers=1)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr("loky.get_reusable_executor", lambda *_, **__: pytest.fail("Workers were started."))
    assert evapsim.sweep(case(**SHORT), AXES, workers=2, chunk_size=4)["duty"].equals(expected["duty"])


def test_on_windows_a_worker_ends_with_a_parent_whose_id_it_keeps(monkeypatch):
    events = []
    parent = SimpleNamespace(join=lambda: events.append("the parent ended"))
    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(executors, "multiprocessing", SimpleNamespace(parent_process=lambda: parent))
    monkeypatch.setattr(executors, "os", SimpleNamespace(getppid=lambda: 7, _exit=events.append))
    monkeypatch.setattr(executors, "time", SimpleNamespace(sleep=lambda _: pytest.fail("It waits for a new id.")))
    executors._end_with_parent(7)
    assert events == ["the parent ended", 1]
