import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import spacy_kakariuke

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "corpora" / "sample"
DATA = Path(__file__).parent / "data"
TEXT = "彼は太郎が買った店を訪れた。"
COMMAND = [sys.executable, "-m", "spacy_kakariuke"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def nlp():
    return spacy_kakariuke.load(probabilities=True)


@pytest.fixture(scope="session")
def corpora():
    """The folder that holds the real corpora."""
    if not os.environ.get("KAKARIUKE_CORPORA"):
        pytest.skip("KAKARIUKE_CORPORA is not set")
    return Path(os.environ["KAKARIUKE_CORPORA"])


@pytest.fixture
def cli(capfdbinary, monkeypatch):
    """Run the command in this process, which spares an import of spaCy. Returns (status, out, err)."""
    from spacy_kakariuke._cli.main import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["kakariuke", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        out, err = capfdbinary.readouterr()
        return stopped.value.code or 0, out.decode(), err.decode()

    return run


def run_python(code, *arguments):
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def analysis(doc):
    return [(b.text, b.head and b.head.i, b.dep, b.type, b.case, b.gap) for b in doc._.bunsetsu]
