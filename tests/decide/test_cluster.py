"""A real Dask scheduler and two workers, on this machine's loopback address."""

import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import decide

distributed = pytest.importorskip("distributed", reason="needs the 'cluster' extra")
DEMO = Path(__file__).resolve().parents[2] / "studies/demo/study.toml"


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and the workers' processes."""
    card, processes = tmp_path / "scheduler.json", []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--scheduler-file", card]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=tmp_path))

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny")
        with distributed.Client(scheduler_file=card, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        yield json.loads(card.read_text())["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.long
def test_the_answer_survives_a_killed_worker(cluster):
    (address, workers), study, killed_at = cluster, decide.load(DEMO), []
    study = study.vary("Longer", reliability={"horizon": 8})
    here = study.assess(cache=False)

    def kill_one(stage, done, total):
        if done and not killed_at:
            workers[0].kill()
            killed_at.append(done / total)

    there = study.assess(cache=False, scheduler=address, progress=kill_one)
    assert killed_at[0] < 0.5
    assert there.probabilities.to_csv() == here.probabilities.to_csv()
    with distributed.Client(address) as client:
        assert list(client.run(lambda: "reliability" in sys.modules).values()) == [True]


def test_a_scheduler_that_does_not_answer_is_bad_input(write_study, command, monkeypatch, tmp_path):
    monkeypatch.setattr("decide._cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        outcome = command("assess", write_study(), "--out", tmp_path, "--scheduler", address)
    assert (outcome.status, "No scheduler answers" in outcome.error) == (2, True)
