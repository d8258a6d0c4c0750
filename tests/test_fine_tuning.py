"""After any fine-tuning, every part that the starting weights had still works."""

import json

import pytest
from conftest import ROOT, SAMPLE, TEXT
from spacy.cli.train import train

from spacy_kakariuke import Parser, load
from spacy_kakariuke._engine.settings import SETTINGS, SWITCHES
from spacy_kakariuke._model.model import BUNDLED, Model

EVERY_LAYER = {flag: True for flag in SWITCHES.values() if SETTINGS[flag].kind == "flag"}


def assert_has_every_part(model):
    for predicates in (
        Parser(model, **EVERY_LAYER).parse(TEXT)[0].predicates,
        load(model, **EVERY_LAYER)(TEXT)._.predicates,
    ):
        assert [(a.case, a.lemma) for a in predicates[0].arguments] == [
            ("ガ", "太郎"),
            ("ヲ", "店"),
        ]


@pytest.mark.parametrize("options", [[], ["--arguments"], ["--arguments-only"]])
def test_our_command_keeps_every_part(cli, tmp_path, options):
    new = tmp_path / "new.npz"
    assert cli("train", SAMPLE, "--start-from", BUNDLED, "--epochs", 1, "-o", new, *options)[0] == 0
    assert Model(str(new)).weights.heads == Model(BUNDLED).weights.heads
    assert_has_every_part(new)


def test_spacy_train_keeps_every_part(tmp_path):
    overrides = {"paths.train": str(SAMPLE), "paths.dev": str(SAMPLE), "training.max_steps": 3}
    train(ROOT / "configs" / "finetune.cfg", tmp_path, overrides=overrides)
    assert_has_every_part(tmp_path / "model-last")


def test_a_small_fine_tuning_leaves_the_dev_figures_within_the_noise(corpora, cli, tmp_path):
    def figures(model):
        flags = ["--split", "dev", "--arguments", "--json", "--model", model]
        return json.loads(cli("evaluate", corpora / "KWDLC", *flags)[1])

    cli("train", SAMPLE, "--start-from", BUNDLED, "--epochs", 2, "-o", tmp_path / "new.npz")
    before, after = figures(BUNDLED), figures(tmp_path / "new.npz")
    assert before != after
    for name in ("arc", "case", "argument"):
        assert after[name] == pytest.approx(before[name], abs=0.5), name
