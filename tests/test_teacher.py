"""The teacher, with a tiny random encoder whose window is shorter than most sentences."""

import itertools
import json
import shutil
import sys
import tarfile

import pytest
from confection import Config
from conftest import DATA, ROOT, SAMPLE, TEXT

import spacy_kakariuke
from spacy_kakariuke._training.data.corpus import read_corpus

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")


@pytest.fixture
def teach(tmp_path):
    from tokenizers import Tokenizer, models

    pieces = [
        "<s>",
        "<pad>",
        "</s>",
        "<unk>",
        "った",
        *sorted({c for each in read_corpus(SAMPLE) for c in each.text}),
    ]
    model = Tokenizer(models.Unigram([(piece, -1.0) for piece in pieces], unk_id=3))
    special = {"cls_token": "<s>", "pad_token": "<pad>", "sep_token": "</s>", "unk_token": "<unk>"}
    transformers.PreTrainedTokenizerFast(tokenizer_object=model, **special).save_pretrained(
        tmp_path / "encoder"
    )
    sizes = {
        "hidden_size": 16,
        "num_hidden_layers": 2,
        "num_attention_heads": 2,
        "intermediate_size": 16,
    }
    torch.manual_seed(0)
    config = transformers.XLMRobertaConfig(
        vocab_size=len(pieces), max_position_embeddings=16, **sizes
    )
    transformers.XLMRobertaModel(config).save_pretrained(tmp_path / "encoder")
    return ["teach", SAMPLE, "--encoder", tmp_path / "encoder", "--frozen-layers", 1]


def test_a_teacher_learns_parses_and_teaches(cli, teach, tmp_path):
    folder = tmp_path / "teacher"
    assert cli(*teach, "--epochs", 25, "-o", folder)[0] == 0
    assert (
        json.loads(cli("evaluate", SAMPLE, "--split", "train", "--json", "--model", folder)[1])[
            "arc"
        ]
        > 85
    )
    docs = spacy_kakariuke.load(folder, probabilities=True, nbest=2).pipe(
        ["", "雨", TEXT, "友人の" * 150 + "本"]
    )
    assert ["".join(b.text for b in doc._.bunsetsu) for doc in docs] == [
        "",
        "雨",
        TEXT,
        "友人の" * 150 + "本",
    ]
    (tmp_path / "raw").write_text(f"そして、{TEXT}", encoding="utf-8")
    status, _, err = cli(
        "distil",
        SAMPLE,
        "--teacher",
        folder,
        "--text",
        tmp_path / "raw",
        "--epochs",
        1,
        "-o",
        tmp_path / "w.npz",
    )
    assert status == 0 and "24 gold and 1 model-labelled" in err
    (folder / "head.safetensors").write_bytes(b"junk")
    assert "the teacher is damaged" in cli("parse", tmp_path / "raw", "--model", folder)[2]


def test_a_stopped_run_resumes_to_the_same_weights(cli, teach, tmp_path, monkeypatch):
    from spacy_kakariuke._model.teacher import network
    from spacy_kakariuke._training.fitting import teacher as train

    assert cli(*teach, "--epochs", 3, "-o", tmp_path / "whole")[0] == 0
    calls, loss = itertools.count(), network.TeacherNetwork.loss
    monkeypatch.setattr(train, "_CHECKPOINT_SECONDS", -1)
    monkeypatch.setattr(
        network.TeacherNetwork, "loss", lambda *a: sys.exit(9) if next(calls) == 2 else loss(*a)
    )
    assert [cli(*teach, "--epochs", 3, "-o", tmp_path / "stopped")[0] for _ in range(2)] == [9, 0]
    assert next(calls) == 4
    assert (tmp_path / "whole" / "head.safetensors").read_bytes() == (
        tmp_path / "stopped" / "head.safetensors"
    ).read_bytes()


def test_a_stored_teacher_gives_the_scores_it_gave(tmp_path):
    # Its weights repeat a short pattern, so that 40 MB of them pack into a small file.
    with tarfile.open(DATA / "v1" / "teacher.tar.xz") as archive:
        for member in archive:
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    doc = spacy_kakariuke.load(tmp_path, probabilities=True)(TEXT)
    expected = json.loads((tmp_path / "expected.json").read_text())
    assert [b.prob for b in doc._.bunsetsu] == pytest.approx(expected, abs=1e-3)


def test_windows_keep_every_subword_once_and_in_order():
    from types import SimpleNamespace

    from spacy_kakariuke._model.teacher.subwords import Subwords

    def echo(input_ids, attention_mask):
        assert input_ids.shape[1] <= 14
        return SimpleNamespace(last_hidden_state=input_ids)

    subwords = Subwords(SimpleNamespace(cls_token_id=0, pad_token_id=1, sep_token_id=2), 16)
    sentences = [list(range(10, 10 + length)) for length in range(1, 50)]
    assert [each.tolist() for each in subwords._run(echo, sentences)] == sentences


@pytest.mark.parametrize("missing", ["tokenizer*", "tokenizer.json"])
def test_a_teacher_without_its_tokenizer_is_refused(cli, teach, tmp_path, missing):
    cli(*teach, "--epochs", 1, "-o", tmp_path / "teacher")
    for file in (tmp_path / "teacher").glob(missing):
        file.unlink()
    status, _, err = cli("evaluate", SAMPLE, "--model", tmp_path / "teacher")
    assert status == 1 and "tokenizer" in err


def test_a_build_that_stops_in_the_middle_resumes_to_the_same_weights(
    cli, teach, tmp_path, monkeypatch
):
    from spacy_kakariuke._training.fitting import fit

    shutil.copytree(SAMPLE, tmp_path / "sample")
    raw = "".join(f"そして、{each.text}\n" for each in read_corpus(SAMPLE))
    (tmp_path / "raw.txt").write_text(raw, encoding="utf-8")
    entry = "友達,1,1,1,名詞,普通名詞,*,*,友達,ともだち,カテゴリ:人\n"
    (tmp_path / "words.csv").write_text(entry, encoding="utf-8")
    recipe = Config().from_disk(ROOT / "configs" / "bundled.cfg")
    del recipe["heads"]  # they read corpora that the sample lacks
    recipe["gold"] |= {"corpora": ["sample"], "partly_labelled": ["sample"], "repeats": 1}
    recipe["teacher"] |= {"encoder": str(tmp_path / "encoder"), "frozen_layers": 1}
    recipe["raw"] |= {"quotas": {"raw.txt": 10}, "later_quotas": [{"raw.txt": 5}]}
    recipe["student"] |= {
        "teacher_vectors": 8,
        "text_vectors": 4,
        "dictionary": "words.csv",
        "clauses": 5,
        "schedule": {"epochs": 4},
    }
    recipe["finish"] |= {"clauses": 5}
    del recipe["student"]["start_from"]
    recipe["arguments"] = {"epochs": 1}
    recipe.to_disk(tmp_path / "recipe.cfg")

    def build(name):
        places = ["--corpora", tmp_path, "--work", tmp_path / name, "-o", tmp_path / f"{name}.npz"]
        return cli("build", tmp_path / "recipe.cfg", *places)

    assert build("whole")[0] == 0
    save = fit.Checkpoint.save

    def stopping(checkpoint, epochs):
        if epochs == 3 and checkpoint._path.name.startswith("student"):
            sys.exit(9)
        save(checkpoint, epochs)

    with monkeypatch.context() as patch:
        patch.setattr(fit.Checkpoint, "save", stopping)
        assert build("stopped")[0] == 9
    assert "resuming after epoch 2" in build("stopped")[2]
    assert (tmp_path / "stopped.npz").read_bytes() == (tmp_path / "whole.npz").read_bytes()
    assert spacy_kakariuke.load(tmp_path / "whole.npz", arguments=True)(TEXT)._.predicates


def test_rounded_layers_give_nearly_the_same_numbers():
    from spacy_kakariuke._model.teacher.rounding import round_linear_layers

    torch.manual_seed(0)
    inner = torch.nn.Sequential(torch.nn.Linear(33, 5, bias=False))
    layers, rows = torch.nn.Sequential(torch.nn.Linear(7, 33), inner), torch.randn(2, 3, 7)
    with torch.no_grad():
        exact = layers(rows)
        round_linear_layers(layers)
        assert not list(layers.parameters())
        torch.testing.assert_close(layers(rows), exact, atol=1e-3, rtol=0)
