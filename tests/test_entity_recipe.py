"""The recipe of the bundled entity head, on corpora of a few lines."""

import gzip
import json
import shutil
from dataclasses import replace
from types import SimpleNamespace

import spacy
from conftest import ROOT
from spacy.tokens import DocBin
from test_entity_training import KNP

from spacy_kakariuke._core.word import Word
from spacy_kakariuke._engine.entities.finder import head_of
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._training.entities import bundled, dictionaries
from spacy_kakariuke._training.entities.fitting import EntitySchedule
from spacy_kakariuke._training.entities.own import engine_of
from spacy_kakariuke._training.entities.scoring import find_entities

JUMAN = "任天堂,0,0,0,名詞,組織名,*,*,*,*,自動獲得:Wikipedia Wikipedia上位語:企業\n"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())


def make_corpora(folder):
    for name in bundled._IREX_CORPORA:
        write(folder / name / "knp" / "d.knp", KNP)
        for split in ("train", "dev"):
            write(folder / name / "id" / f"{split}.id", "d\n")
    for name in dictionaries.JUMAN_FILES:
        write(folder / "jumandic" / name, JUMAN)
    for name in bundled._QUOTAS:
        write(folder / "unlabelled" / f"{name}.txt.gz", "太郎は京都へ行く。\n")
    shutil.copytree(ROOT / "corpora" / "labels", folder / "labels")
    write(folder / "labels" / "entities.jsonl", "")
    stockmark = {"text": "任天堂が作る。", "entities": [[0, 3, "法人名"]]}
    write(folder / bundled._STOCKMARK, json.dumps(stockmark))
    doc = spacy.tokens.Doc(
        spacy.Vocab(), ["京都", "だ"], [False] * 2, sent_starts=[1, -1], ents=["B-GPE", "O"]
    )
    DocBin(docs=[doc]).to_disk(folder / bundled._GSD)


def test_it_builds_a_head_from_nothing_and_resumes(tmp_path, monkeypatch):
    make_corpora(corpora := tmp_path / "corpora")
    # Listing the whole of Sudachi's dictionary would take seconds.
    entries = [
        SimpleNamespace(
            surface=lambda text=text: text,
            normalized_form=lambda text=text: text,
            part_of_speech=lambda: ("名詞", "固有名詞", "一般", "*"),
            synonym_group_ids=lambda: [7],
        )
        for text in ("任天堂", "Nintendo")
    ]
    listing = SimpleNamespace(entries=lambda: entries)
    monkeypatch.setattr(dictionaries, "open_dictionary", lambda: listing)
    monkeypatch.setattr(bundled, "_QUOTAS", dict.fromkeys(bundled._QUOTAS, 1))
    monkeypatch.setattr(bundled, "_FIRST", EntitySchedule(15, dropout=0, swapped_share=0))
    monkeypatch.setattr(bundled, "_SECOND", EntitySchedule(1, 1e-4))
    trees, said = replace(Model("bundled").weights, heads={}), []
    data = bundled.build_head(trees, corpora, tmp_path, said.append)
    model = Model("built", replace(trees, heads={"entities": data}))
    assert find_entities(engine_of(model), ["任天堂が作る。"]) == [[(0, 3, "ORGANIZATION")]]
    assert said[-1] == "KNBC: entity F1 100.0"
    gazetteer = head_of(model).weights.gazetteer
    (clues,) = gazetteer.kinds[gazetteer.kinds_of([Word("ＮＩＮＴＥＮＤＯ", "名詞")])]
    assert "Is:ORGANIZATION" in [gazetteer.clues[clue - 1] for clue in clues if clue]
    again = []
    assert bundled.build_head(trees, corpora, tmp_path, again.append) == data
    assert len(again) < len(said) - 15
