import io
import json
import pickle
import random
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import spacy
import srsly
from conftest import SAMPLE, TEXT, analysis, run_python
from spacy.tokens import Doc, DocBin, Span

import spacy_kakariuke
from spacy_kakariuke._core import lexicon
from spacy_kakariuke._core.labels import INNER_DEPS
from spacy_kakariuke._model.model import BUNDLED_PATH
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke.errors import ConstraintError, KakariukeError, ModelError, PipelineError
from spacy_kakariuke.search import best_tree, marginals

EXPECTED = [
    ("彼は", 4, "nsubj", "D", "ガ", None),
    ("太郎が", 2, "nsubj", "D", "ガ", None),
    ("買った", 3, "acl:wo", "D", None, "ヲ"),
    ("店を", 4, "obj", "D", "ヲ", None),
    ("訪れた。", None, "ROOT", "D", None, None),
]
SENTENCES = [each.text for each in read_corpus(SAMPLE)]


def constrained(nlp, text, *constraints):
    doc = nlp.make_doc(text)
    doc._.kakariuke_constraints = list(constraints)
    return nlp(doc)


def test_the_views(nlp):
    doc = nlp(TEXT)
    he, taro, bought, shop, visited = doc._.bunsetsu
    assert analysis(doc) == EXPECTED
    assert (shop.root.text, shop.span.text, visited.dependents) == ("店", "店を", [he, shop])
    assert doc[3]._.bunsetsu == taro and doc[1:3]._.bunsetsu == [he, taro]
    assert bought.arguments == {"ガ": [taro], "ヲ": [shop]}
    assert taro.path_to_root == [taro, bought, shop, visited] and shop.subtree == [
        taro,
        bought,
        shop,
    ]
    assert [chunk.text for chunk in nlp("この店で赤い傘を買った").noun_chunks] == ["この店", "傘"]
    assert 0.5 < he.prob < 1 and he.prob < shop.prob < visited.prob == 1
    assert spacy_kakariuke.load()(TEXT)._.bunsetsu[0].prob is None


def test_token_labels(nlp):
    doc = nlp("この3冊は学生だと 思っている。")
    assert [(t.text, t.dep_, t.head.text) for t in doc if t.dep_ in INNER_DEPS] == [
        ("3", "nummod", "冊"), ("は", "case", "冊"), ("だ", "cop", "学生"), ("と", "case", "学生"),
        ("て", "mark", "思っ"), ("いる", "fixed", "て"), ("。", "punct", "思っ"),
    ]  # fmt: skip
    assert doc[0].dep_ == "det"


def test_add_pipe_needs_no_import_and_a_default_docbin_keeps_the_result(tmp_path):
    code = f"""
import sys, spacy
from spacy.tokens import DocBin
nlp = spacy.blank("ja")
nlp.add_pipe("bunsetsu")
nlp.add_pipe("kakariuke")
DocBin(docs=[nlp({TEXT!a})]).to_disk(sys.argv[1])
assert "spacy_kakariuke._model.teacher" not in sys.modules
"""
    run_python(code, tmp_path / "a.spacy")
    (doc,) = DocBin().from_disk(tmp_path / "a.spacy").get_docs(spacy.vocab.Vocab())
    assert analysis(doc) == EXPECTED


def test_other_languages_do_not_pay_for_the_import():
    code = "import spacy, sys; spacy.blank('en')\n"
    code += "print([m for m in sys.modules if 'sudachi' in m or 'kakariuke._model' in m])"
    assert run_python(code) == "[]\n"


def test_the_pipeline_survives_storage(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    restored = [
        spacy.load(tmp_path),
        spacy_kakariuke.load(probabilities=True).from_bytes(nlp.to_bytes()),
        pickle.loads(pickle.dumps(nlp)),
    ]
    for each in restored:
        assert [(analysis(d), d.user_data) for d in each.pipe(SENTENCES)] == [
            (analysis(d), d.user_data) for d in nlp.pipe(SENTENCES)
        ]
        assert each.get_pipe("bunsetsu")._model is each.get_pipe("kakariuke")._model


def test_two_processes_under_spawn(tmp_path):
    (tmp_path / "job.py").write_text(f"""
import json, multiprocessing, spacy_kakariuke
if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    docs = spacy_kakariuke.load(probabilities=True).pipe([{TEXT!a}] * 4, n_process=2, batch_size=1)
    print(json.dumps([[(b.dep, b.prob > 0) for b in doc._.bunsetsu] for doc in docs]))
""")
    printed = run_python(
        "import subprocess, sys; subprocess.run([sys.executable, sys.argv[1]], check=True)",
        tmp_path / "job.py",
    )
    assert json.loads(printed) == [[[row[2], True] for row in EXPECTED]] * 4


def test_eight_threads_agree_with_one_while_the_cache_turns_over(nlp, monkeypatch):
    expected = [analysis(nlp(text)) for text in SENTENCES] * 6
    monkeypatch.setattr(lexicon, "MAX_WORDS", 40)
    fresh = spacy_kakariuke.load()
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda text: analysis(fresh(text)), SENTENCES * 6)) == expected


@pytest.mark.parametrize(
    "settings", [{}, {"search": "bnb"}, {"nbest": 3}, {"exclusive_slots": ["デ", "ガ"]}]
)
def test_the_batch_search_agrees_with_the_plain_one(settings):
    nlp = spacy_kakariuke.load(probabilities=True, **settings)
    # The second ヲ makes the best tree of arcs alone fill a slot twice.
    for doc in nlp.pipe([*SENTENCES, "本を雑誌を新聞を読む。", "彼が彼女が犬が走る。"]):
        doubted = [b.prob for b in doc._.bunsetsu]
        given = [{"bunsetsu": [b.span.start_char, b.span.end_char]} for b in doc._.bunsetsu]
        doc = constrained(nlp, doc.text, *given)
        assert all(
            0 < prob <= b.prob + 1e-4 for prob, b in zip(doubted, doc._.bunsetsu, strict=True)
        )
        (graph,) = nlp.get_pipe("kakariuke").graphs(doc)
        table = marginals(graph)
        for b, arc in zip(doc._.bunsetsu, best_tree(graph).arcs, strict=False):
            assert (b.head.i, b.type, b.case, b.gap) == (arc.head, *arc.relation)
            assert b.prob == pytest.approx(table[arc.dependent, arc.head], abs=1e-4)


def test_a_long_text_is_parsed_like_its_sentences(nlp):
    assert (
        analysis(nlp("".join(SENTENCES * 20)))
        == [row for text in SENTENCES for row in analysis(nlp(text))] * 20
    )


def test_width_asides_and_the_full_stop_change_no_tree(nlp):
    text = "１９９５年にＮＨＫが作った番組を見た。"
    trees = [
        [row[1:] for row in analysis(nlp(each))]
        for each in (
            text,
            text[:-1],
            unicodedata.normalize("NFKC", text),
            text.replace("組", "組（全３回）"),
        )
    ]
    assert trees[1:] == trees[:-1]


def test_an_aside_casts_no_doubt_on_its_bunsetsu(nlp):
    first, _ = nlp("夏目漱石（1867年 - 1916年）は小説家だ。")._.bunsetsu
    assert first.prob > 0.9


def test_results_survive_cuts_and_merges(nlp):
    doc = nlp("雨だ。" + TEXT)
    assert analysis(list(doc.sents)[1].as_doc()) == EXPECTED
    joined = Doc.from_docs([nlp(TEXT), nlp(TEXT)])
    assert analysis(joined) == EXPECTED * 2 and all(b.prob for b in joined._.bunsetsu)
    doc = nlp(TEXT)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
    assert analysis(Doc(doc.vocab).from_bytes(doc.to_bytes())) == EXPECTED


def test_any_cut_or_merge_reads_as_bunsetsu_that_cover_it(nlp):
    chance = random.Random(0)
    for text in SENTENCES * 5:
        doc = nlp(text + " " + chance.choice(SENTENCES))
        start = chance.randrange(len(doc) - 1)
        span = doc[start : chance.randint(start + 1, len(doc))]
        part = span.as_doc()
        with doc.retokenize() as retokenizer:
            retokenizer.merge(span)
        for each in (part, doc):
            assert "".join("".join(b.text for b in each._.bunsetsu).split()) == "".join(
                each.text.split()
            )


def test_bunsetsu_alone_leaves_another_parsers_tree_alone(nlp):
    doc = nlp.make_doc("犬と猫を見た")
    for token, head, dep in zip(
        doc, [4, 0, 0, 2, 4, 4], ["obj", "case", "conj", "case", "ROOT", "aux"], strict=True
    ):
        token.head, token.dep_ = doc[head], dep
    assert doc._.bunsetsu == [] and doc[0]._.bunsetsu is None
    before = doc.to_array(["HEAD", "DEP"])
    nlp.get_pipe("bunsetsu")(doc)
    assert (doc.to_array(["HEAD", "DEP"]) == before).all()
    assert [(b.text, b.head, b.dep) for b in doc._.bunsetsu] == [
        ("犬と", None, None),
        ("猫を", None, None),
        ("見た", None, None),
    ]


def test_a_ud_tree_that_has_only_our_labels_is_not_ours(nlp):
    doc = Doc(nlp.vocab, ["駅", "に", "行く"], heads=[2, 0, 2], deps=["obl", "case", "ROOT"])
    assert doc._.bunsetsu == []
    (ours,) = DocBin(docs=[nlp("本を読む")]).get_docs(spacy.vocab.Vocab())
    assert [b.case for b in ours[:].as_doc()._.bunsetsu] == ["ヲ", None]


def test_entities_keep_their_ids(nlp):
    doc = nlp.make_doc("太郎が東京を見た")
    doc.ents = [Span(doc, 0, 1, "PERSON", kb_id="Q1")]
    doc = nlp(doc)
    doc.ents = [*doc.ents, Span(doc, 2, 3, "PLACE")]
    assert [each.kb_id_ for each in doc.ents] == ["Q1", ""]


def test_the_components_work_apart_with_a_merge_between(nlp):
    doc = nlp.get_pipe("bunsetsu")(nlp.make_doc(TEXT))
    doc = Doc(spacy.vocab.Vocab()).from_bytes(doc.to_bytes())
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[4:6], {"TAG": doc[5].tag_, "MORPH": str(doc[5].morph)})
    assert [row[:2] for row in analysis(nlp.get_pipe("kakariuke")(doc))] == [
        row[:2] for row in EXPECTED
    ]


def test_sentence_boundaries_that_are_set_are_kept(nlp):
    doc = nlp.make_doc("雨だ。帰る 走る。寝る")
    doc[3].is_sent_start, doc[4].is_sent_start = False, True
    assert [each.text for each in nlp(doc).sents] == ["雨だ。帰る", "走る。", "寝る"]


def test_constraints(nlp):
    assert analysis(constrained(nlp, TEXT, {"fix": 0, "head": 6}))[0][1] == 2
    assert analysis(constrained(nlp, TEXT, {"forbid": 0, "head": 10}))[0][1] != 4
    assert analysis(constrained(nlp, TEXT, {"fix": 5, "dep": "acl:de"}))[2][5] == "デ"
    assert analysis(constrained(nlp, TEXT, {"keep": [3, 6]}))[1][0] == "太郎が買った"
    assert [row[0] for row in analysis(constrained(nlp, TEXT, {"bunsetsu": [2, 4]}))][1] == "太郎"
    keeper = spacy_kakariuke.load(keep_entities=True)
    doc = keeper.make_doc("風の谷の物語を見た")
    doc.ents = [Span(doc, 0, 5, "WORK")]
    assert [b.text for b in keeper(doc)._.bunsetsu] == ["風の谷の物語を", "見た"]


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        ([{"fix": 0, "head": 5}, {"fix": 2, "head": 8}], "'fix': 0, 'head': 5} and {'fix': 2"),
        (
            [{"keep": [0, 4]}, {"bunsetsu": [2, 5]}],
            r"\(太郎が\) and .*\(彼は太郎\) cannot both hold",
        ),
        ([{"bunsetsu": [0, 3]}], "inside a token"),
        ([{"fix": 8, "head": 0}], "must be a later bunsetsu"),
        ([{"fix": 99, "head": 0}], "99 is not an offset"),
        ([{"fix": 0, "dep": "subject"}], "the labels between bunsetsu are"),
        (["keep"], "is not a constraint"),
    ],
)
def test_constraints_that_cannot_hold_are_named(nlp, constraints, message):
    with pytest.raises(ConstraintError, match=message):
        constrained(nlp, TEXT, *constraints)


def test_one_bad_doc_costs_no_other():
    nlp = spacy_kakariuke.load()
    nlp.set_error_handler(spacy.util.ignore_error)
    docs = [nlp.make_doc(TEXT) for _ in range(3)]
    docs[1]._.kakariuke_constraints = ["nonsense"]
    assert [analysis(doc) for doc in nlp.pipe(docs)] == [EXPECTED] * 2


def test_misuse_says_what_to_do(nlp):
    with pytest.raises(PipelineError, match=r'add_pipe\("bunsetsu"'):
        nlp(TEXT, disable=["bunsetsu"])
    with pytest.raises(PipelineError, match="not one of Sudachi's"):
        nlp(Doc(nlp.vocab, words=["本", "を"]))
    for settings in (
        {"search": "beam"},
        {"exclusive_slots": ["ga"]},
        {"grammar": "ja", "overlay": "x"},
    ):
        pytest.raises(KakariukeError, spacy_kakariuke.load, **settings)


def with_arrays(**changes):
    buffer = io.BytesIO()
    np.savez(buffer, **{**np.load(BUNDLED_PATH), **changes})
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: data[:99_999] + b"oops" + data[100_003:], "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: with_arrays(embedding=np.array([print], dtype=object)), "damaged"),
        (
            lambda data: with_arrays(header=np.frombuffer(b'{"format": 99}', "uint8")),
            "format 99 is newer",
        ),
    ],
)
def test_damaged_weights(tmp_path, damage, message):
    (tmp_path / "w.npz").write_bytes(damage(BUNDLED_PATH.read_bytes()))
    with pytest.raises(ModelError, match=f"w.npz: .*{message}"):
        spacy_kakariuke.load(tmp_path / "w.npz")(TEXT)


@pytest.mark.parametrize(
    ("data", "message"), [(b"\x83junk", "damaged"), (srsly.msgpack_dumps({"format": 2}), "newer")]
)
def test_a_damaged_pipeline(nlp, tmp_path, data, message):
    nlp.to_disk(tmp_path)
    (tmp_path / "kakariuke" / "component.msgpack").write_bytes(data)
    with pytest.raises(ModelError, match=f"component.msgpack: .*{message}"):
        spacy.load(tmp_path)
