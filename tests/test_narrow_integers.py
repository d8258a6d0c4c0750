"""No array of NumPy's default integer may reach a compiled loop: on Windows it can have 32 bits."""

import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).with_name("narrow_integers.py")


def printed(*options):
    command = [sys.executable, "-X", "utf8", SCRIPT, *options]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_results_are_the_same_where_the_default_integer_has_32_bits():
    wanted = printed()
    assert "('彼が', '書いた', 'ガ')" in wanted
    assert printed("--narrow") == wanted
