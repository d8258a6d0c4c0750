"""Where there is no compiler, the same modules give the same parses."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import TEXT

import spacy_kakariuke

PARSE = """
import json, sys, spacy_kakariuke
from spacy_kakariuke.formats import write
doc = spacy_kakariuke.load(probabilities=True, convention="ud")(sys.argv[1])
print(json.dumps([write(doc, "conllu") + write(doc, "knp"), [b.prob for b in doc._.bunsetsu]]))
"""


def test_the_package_parses_alike_without_its_compiled_modules(tmp_path):
    package = Path(spacy_kakariuke.__file__).parent
    shutil.copytree(
        package, tmp_path / package.name, ignore=shutil.ignore_patterns("*.so", "*.pyd")
    )
    text = f"{TEXT}\n  ＡＢＣ社（東京）は 3冊 売っている👍🏽"
    plain, usual = (
        subprocess.run(
            [sys.executable, "-c", PARSE, text], cwd=folder, capture_output=True, check=True
        )
        for folder in (tmp_path, package.parent)
    )
    assert plain.stderr.count(b"RuntimeWarning") == 1 and b"not compiled" in plain.stderr
    (tree, probabilities), wanted = json.loads(plain.stdout), json.loads(usual.stdout)
    assert tree == wanted[0]
    assert probabilities == pytest.approx(wanted[1], abs=2e-3)
