"""Workers, shards and Dask, with real processes that are really killed."""

import gzip
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from conftest import COMMAND, DATA, SAMPLE, TEXT

from spacy_kakariuke._jobs import executors, output
from spacy_kakariuke._training.data.corpus import read_corpus

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="finds and kills processes as Linux does"
)
OPTIONS = ["--lines", "-f", "jsonl"]


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    sentences = [each.text for each in read_corpus(SAMPLE)]
    path = tmp_path_factory.mktemp("job") / "in.txt"
    path.write_text("".join(f"{n}年に{sentences[n % 36]}\n" for n in range(5000)), encoding="utf-8")
    return path


def joined(folder):
    return "".join(path.read_text(encoding="utf-8") for path in sorted(folder.glob("part-*")))


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_workers_give_identical_output(cli, text):
    done = subprocess.run(
        [*COMMAND, "parse", text, *OPTIONS, "--workers", "2"], capture_output=True, check=True
    )
    assert done.stdout.decode() == cli("parse", text, *OPTIONS)[1] and done.stderr == b""


@pytest.mark.parametrize("victim", ["job", "worker"])
def test_a_killed_job_resumes(cli, text, tmp_path, victim):
    arguments = ["parse", str(text), *OPTIONS, "--shards", str(tmp_path), "--shard-size", "100"]
    with subprocess.Popen([*COMMAND, *arguments, "--workers", "2"], stderr=subprocess.PIPE) as job:
        wait_until((tmp_path / "part-000001.jsonl").exists)
        workers = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
        os.kill(job.pid if victim == "job" else int(workers[0]), signal.SIGKILL)
        message = job.stderr.read()  # ends only when no worker is left
    assert job.returncode and (victim == "job" or b"a worker died" in message)
    assert not (tmp_path / "_SUCCESS").exists()
    stamp = (tmp_path / "part-000000.jsonl").stat().st_mtime_ns
    assert cli(*arguments)[0] == 0 and (tmp_path / "_SUCCESS").exists()
    assert [json.loads(line)["doc"] for line in joined(tmp_path).splitlines()] == list(range(5000))
    assert (tmp_path / "part-000000.jsonl").stat().st_mtime_ns == stamp


def test_a_full_disk_loses_nothing_and_changes_are_noticed(cli, tmp_path, monkeypatch):
    given, folder = tmp_path / "in.jsonl", tmp_path / "out"
    given.write_text('{"text": "雨だ"}\nbad\n' * 3, encoding="utf-8")
    arguments = [
        "parse",
        given,
        "-f",
        "jsonl",
        "--shards",
        folder,
        "--shard-size",
        2,
        "--set-aside",
        tmp_path / "bad",
    ]

    def full_after_one_shard(descriptor):
        if (folder / "part-000000.jsonl").exists():
            raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_after_one_shard)
        status, _, err = cli(*arguments)
    assert (
        status == 1 and "No space left on device" in err and len(list(folder.glob("part-*"))) == 1
    )
    assert cli(*arguments)[0] == 0
    assert [json.loads(line)["doc"] for line in joined(folder).splitlines()] == [0, 2, 4]
    assert [json.loads(line)["line"] for line in (tmp_path / "bad").read_text().splitlines()] == [
        2,
        4,
        6,
    ]
    assert "other settings" in cli(*arguments, "--search", "bnb")[2]
    given.write_text('{"text": "雪だ"}\nbad\n' * 3, encoding="utf-8")
    assert "other input" in cli(*arguments)[2]
    assert "holds other files" in cli("parse", given, "--shards", tmp_path)[2]


def test_dask_survives_a_killed_worker(cli, text, monkeypatch):
    distributed = pytest.importorskip("distributed")
    expected = cli("parse", text, *OPTIONS)[1]
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        victims = [cluster.workers[0].pid]
        outputs_of = output.outputs_of

        def kill_after_the_first_result(results, *rest):
            for part in outputs_of(results, *rest):
                while victims:
                    os.kill(victims.pop(), signal.SIGKILL)
                yield part

        monkeypatch.setattr("spacy_kakariuke._cli.job.outputs_of", kill_after_the_first_result)
        assert cli("parse", text, *OPTIONS, "--scheduler", cluster.scheduler_address)[:2] == (
            0,
            expected,
        )
    assert not victims


@pytest.fixture
def cluster():
    """In this process, with no worker yet."""
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, processes=False, **local) as cluster:
        yield cluster


def test_dasks_workers_notice_a_changed_file(cli, cluster, tmp_path):
    cluster.scale(1)
    (tmp_path / "in").write_text(TEXT, encoding="utf-8")
    rules = shutil.copy(DATA / "v1" / "tiny.rules", tmp_path / "my.rules")
    arguments = [
        "parse",
        tmp_path / "in",
        "--rules",
        rules,
        "--scheduler",
        cluster.scheduler_address,
    ]
    assert cli(*arguments)[0] == 0
    rules.write_text("no longer rules")
    assert "my.rules:1" in cli(*arguments)[2]


def test_a_cluster_without_workers_is_reported(cli, cluster, text, monkeypatch):
    monkeypatch.setattr(executors, "_FIRST_WORKER_SECONDS", 0)
    assert "no workers" in cli("parse", text, "--scheduler", cluster.scheduler_address)[2]


def test_a_scheduler_that_dies_is_reported(cli, cluster, text):
    threading.Timer(2, cluster.close).start()
    status, _, err = cli("parse", text, "--scheduler", cluster.scheduler_address)
    assert status == 1 and "the scheduler at" in err


@pytest.mark.parametrize(
    "address", ["tcp://127.0.0.1:port", "nonsense://127.0.0.1:1", "tcp://[::1"]
)
def test_a_malformed_address_is_reported(cli, text, address):
    pytest.importorskip("distributed")
    assert "cannot reach the scheduler" in cli("parse", text, "--scheduler", address)[2]


@pytest.mark.parametrize("pause", [0.001, 0.05])
def test_a_second_interrupt_ends_the_job(text, tmp_path, pause):
    arguments = ["parse", *[text] * 20, "--workers", "2", "-o", tmp_path / "out"]
    with subprocess.Popen(
        [*COMMAND, *arguments],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as job:
        try:
            wait_until(lambda: any(file.stat().st_size for file in tmp_path.iterdir()))
            for _ in range(2):
                os.killpg(job.pid, signal.SIGINT)
                time.sleep(pause)
            _, message = job.communicate(timeout=60)  # ends only when no worker is left
        finally:
            job.kill()
    assert (job.returncode, message.strip(), list(tmp_path.iterdir())) == (130, b"", [])


def test_unreadable_files_are_set_aside_and_finished_shards_are_kept(cli, tmp_path):
    given, folder = tmp_path / "in", tmp_path / "out"
    given.mkdir()
    (given / "a.txt").write_text("雨だ\n" * 4, encoding="utf-8")
    (given / "b.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    (given / "c.txt.gz").write_bytes(gzip.compress("雪だ\n".encode())[:-4])
    (given / "d.txt").write_text("晴れ\n", encoding="utf-8")
    arguments = ["parse", given, *OPTIONS, "--shards", folder, "--shard-size", 2]
    assert "b.png: it is a picture, not text (--set-aside" in cli(*arguments)[2]
    stamp = (folder / "part-000001.jsonl").stat().st_mtime_ns
    assert cli(*arguments, "--set-aside", tmp_path / "bad")[0] == 0
    assert (folder / "part-000001.jsonl").stat().st_mtime_ns == stamp
    texts = [json.loads(line)["text"] for line in joined(folder).splitlines()]
    assert texts == ["雨だ"] * 4 + ["雪だ", "晴れ"]
    bad = map(json.loads, (tmp_path / "bad").read_text(encoding="utf-8").splitlines())
    assert [Path(entry["file"]).name for entry in bad] == ["b.png", "c.txt.gz"]


def test_the_record_of_an_earlier_release_has_todays_settings(cli, tmp_path):
    (tmp_path / "in").write_text(TEXT, encoding="utf-8")
    cli("parse", tmp_path / "in", "--shards", tmp_path / "out")
    old, new = (
        json.loads((folder / "job.json").read_text()) for folder in (DATA / "v1", tmp_path / "out")
    )
    assert (old["format"], old["settings"].keys()) == (new["format"], new["settings"].keys())


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_terminated_job_leaves_no_partial_file(text, tmp_path, workers):
    targets = ["-o", tmp_path / "out", "--set-aside", tmp_path / "bad"]
    arguments = ["parse", *[text] * 20, "--workers", workers, *targets]
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.PIPE) as job:
        wait_until(lambda: any(file.stat().st_size for file in tmp_path.iterdir()))
        job.terminate()
        _, message = job.communicate(timeout=60)  # ends only when no worker is left
    assert (job.returncode, message, list(tmp_path.iterdir())) == (-signal.SIGTERM, b"", [])
