"""Fetch the training corpora at the commits that the published figures were measured on.

python corpora/fetch.py [NAME...] [--into FOLDER]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

CORPORA = {
    "KWDLC": ("https://github.com/ku-nlp/KWDLC", "c6ae49d29eca4e1134c6676d682adf5ed6a25f5a"),
    "WikipediaAnnotatedCorpus": (
        "https://github.com/ku-nlp/WikipediaAnnotatedCorpus",
        "7d87af5ebb4ddb5aca5b6b99f00d66cfa239c570",
    ),
}


def git(folder: Path, *arguments: str) -> str:
    done = subprocess.run(["git", "-C", str(folder), *arguments], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"git {arguments[0]} failed: {done.stderr.strip()}")
    return done.stdout.strip()


def fetch(url: str, commit: str, target: Path) -> None:
    """The folder appears only when it is whole, and one that exists is never changed."""
    if target.exists():
        if not (target / ".git").exists() or git(target, "rev-parse", "HEAD") != commit:
            sys.exit(f"{target} exists, and is not at {commit}: move it away")
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        git(Path(scratch), "init", "--quiet", "clone")
        clone = Path(scratch) / "clone"
        git(clone, "fetch", "--quiet", "--depth", "1", url, commit)
        git(clone, "-c", "core.autocrlf=false", "checkout", "--quiet", commit)
        clone.rename(target)


def main() -> None:
    parser = argparse.ArgumentParser(description="Fetch the training corpora at pinned commits.")
    parser.add_argument("names", nargs="*", help=f"of {', '.join(CORPORA)}; default: all")
    parser.add_argument("--into", type=Path, default=Path(__file__).parent)
    arguments = parser.parse_args()
    for name in arguments.names or CORPORA:
        if name not in CORPORA:
            parser.error(f"unknown corpus {name}")
        fetch(*CORPORA[name], arguments.into / name)
        print(arguments.into / name)


if __name__ == "__main__":
    main()
