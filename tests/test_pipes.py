"""A program that writes a line, and waits, gets its answer."""

import json
import os
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from spacy_kakariuke._files import pipes

WITHOUT_SELECT = """
import select
def refuse(*_):
    raise OSError(10038, "not a socket")
select.select = refuse
"""


@pytest.mark.parametrize("prelude", ["", WITHOUT_SELECT], ids=["select", "no select"])
def test_an_open_pipe_is_answered(prelude):
    code = f"{prelude}\nfrom spacy_kakariuke._cli.main import main\nmain()"
    command = [sys.executable, "-c", code, "parse", "-f", "jsonl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as job:
        (watchdog := threading.Timer(60, job.kill)).start()
        try:
            for line in ("雨が降る。", "「寒いね」", "雪だ"):
                job.stdin.write(f"{line}\n".encode())
                job.stdin.flush()
                assert json.loads(job.stdout.readline())["text"] == line
        finally:
            watchdog.cancel()
    assert job.returncode == 0


@pytest.mark.parametrize(("answer", "count"), [((0, 0), 2), ((3, 0), 0), (BrokenPipeError(), 0)])
def test_windows_peeks_into_the_pipe(monkeypatch, answer, count):
    def peek(handle):
        if isinstance(answer, Exception):
            raise answer
        return answer

    monkeypatch.setattr(pipes, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(pipes, "_LONG_SECONDS", 0)
    monkeypatch.setitem(sys.modules, "_winapi", SimpleNamespace(PeekNamedPipe=peek))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    reading, writing = os.pipe()
    with open(reading, "rb") as stream, open(writing, "wb"):
        assert len(list(pipes.pauses(stream, b"a\n"))) == count
