"""`convention="ud"`: the tokens get UD Japanese's tree, and nothing else changes."""

import io
import pickle
import re
from dataclasses import replace

import conllu
import numpy as np
import pytest
import spacy
from conftest import DATA, SAMPLE, TEXT, analysis
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc, DocBin
from test_any_text import TEXTS

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._engine.engine import make_engine
from spacy_kakariuke._engine.plan import make_plan
from spacy_kakariuke._engine.universal.converter import convert
from spacy_kakariuke._engine.universal.models import read_models
from spacy_kakariuke._formats.conllu.lines import write_conllu
from spacy_kakariuke._formats.reading import read_trees
from spacy_kakariuke._model.heads import Head, read_head
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke._training.fitting.universal import fit_head
from spacy_kakariuke.errors import ModelError

MIXED = [
    TEXT,
    "この案は委員会によって検討されている。犬と猫を飼うことができる。",
    "  東京（日本の首都である）に **本社** を 置く。\n\n1. 雨だ",
    "",
    " ",
]


@pytest.fixture(scope="module")
def ud():
    return spacy_kakariuke.load(convention="ud", arguments=True, probabilities=True)


@pytest.fixture(scope="module")
def kyoto():
    return spacy_kakariuke.load(arguments=True, probabilities=True)


def tokens(doc):
    return [(token.text, token.pos_, token.dep_, token.head.i, str(token.morph)) for token in doc]


def arcs(doc):
    return {token.text: (token.dep_, token.head.text) for token in doc}


def stored(doc, **options):
    data = DocBin(docs=[doc], **options).to_bytes()
    return next(DocBin().from_bytes(data).get_docs(spacy.blank("xx").vocab))


def validators_errors(text, folder):
    validator, report = pytest.importorskip("udtools").Validator, io.StringIO()
    (folder / "out.conllu").write_text(text, encoding="utf-8")
    validator(lang="ja", level=3, output=report).validate_files([str(folder / "out.conllu")])
    return set(re.findall(r"\[L\d (?!WARNING)\w+ (\S+)\]", report.getvalue()))


def test_a_compound_particle_is_fixed_and_an_oblique_has_no_subtype(ud):
    found = arcs(ud("案が委員会によって検討された。"))
    assert [found[word] for word in ("案", "会", "に", "よっ", "て", "さ")] == [
        ("nsubj", "検討"),
        ("obl", "検討"),
        ("case", "会"),
        ("fixed", "に"),
        ("fixed", "に"),
        ("aux", "検討"),
    ]


def test_the_first_conjunct_is_the_head_as_in_the_treebank(ud):
    found = arcs(ud("犬と猫を飼う。"))
    assert (found["犬"], found["猫"]) == (("obj", "飼う"), ("conj", "犬"))
    assert arcs(ud("犬や猫を飼う。"))["犬"] == ("nmod", "猫")


def test_an_aside_is_in_apposition_and_the_particle_passes_over_it(ud):
    found = arcs(ud("東京（日本の首都）に住む。"))
    assert [found[word] for word in ("日本", "首都", "に", "東京")] == [
        ("nmod", "首都"),
        ("appos", "東京"),
        ("case", "東京"),
        ("obl", "住む"),
    ]


@pytest.mark.parametrize("word", ["UAE", "八王子", "1", "ＩＴ"])
def test_an_aside_is_headed_by_its_word_and_not_by_its_bracket(ud, word):
    found = arcs(ud(f"連邦（{word}）に住む。"))
    assert [found[one] for one in ("（", word, "）")] == [
        ("punct", word),
        ("appos", "連邦"),
        ("punct", word),
    ]


@settings(max_examples=40)
@given(text=TEXTS | st.sampled_from(MIXED))
def test_views_and_other_formats_do_not_change(ud, kyoto, text):
    doc, plain = ud(text), kyoto(text)
    assert [span.text for span in doc.sents] == [span.text for span in plain.sents]
    for copy in (doc, stored(doc, store_user_data=True)):
        assert analysis(copy) == analysis(plain)
        assert [b.root.i for b in copy._.bunsetsu] == [b.root.i for b in plain._.bunsetsu]
        for name in ("jsonl", "knp", "lattice"):
            assert formats.write(copy, name) == formats.write(plain, name)


@pytest.mark.parametrize("text", MIXED)
def test_every_way_gives_the_same_tree(ud, text):
    doc = ud(text)
    assert tokens(ud(ud.make_doc(text))) == tokens(doc) == tokens(ud(ud(text)))
    written = formats.write(doc, "conllu")
    parser = spacy_kakariuke.Parser(convention="ud", arguments=True)
    assert formats.write([pickle.loads(pickle.dumps(parser.parse(text)))], "conllu") == written
    heads = [word["deprel"] for sentence in conllu.parse(written) for word in sentence]
    assert heads == [token.dep_.lower() for token in doc if not token.is_space]


def test_the_command_writes_it(ud, cli, tmp_path):
    (tmp_path / "in.txt").write_text(MIXED[1], encoding="utf-8")
    out = cli("parse", tmp_path / "in.txt", "--convention", "ud", "--arguments", "-fconllu")[1]
    assert out == formats.write(ud(MIXED[1]), "conllu")


def test_a_text_in_pieces_has_the_trees_of_its_sentences(ud):
    doc, alone = ud((TEXT + " " * 200) * 200), ud(TEXT)
    assert [token.dep_ for token in doc if not token.is_space] == [t.dep_ for t in alone] * 200
    assert analysis(doc)[-5:] == analysis(alone)


def test_a_default_docbin_keeps_uds_tree_and_no_bunsetsu(ud):
    for doc in (ud(TEXT), ud(ud.make_doc("本を読む"))):
        copy = stored(doc)
        assert tokens(copy) == tokens(doc)
        assert copy._.bunsetsu == []


def test_the_first_version_of_the_notes_still_opens():
    (doc,) = DocBin().from_disk(DATA / "ud_v1" / "docs.spacy").get_docs(spacy.blank("xx").vocab)
    assert arcs(doc)["猫"] == ("conj", "犬")
    assert [(b.text, b.root.text, b.dep, b.head and b.head.i) for b in doc._.bunsetsu] == [
        ("犬と", "犬", "conj", 1),
        ("猫が", "猫", "nsubj", 4),
        ("委員会に", "会", "obl", 3),
        ("よって", "よっ", "advcl", 4),
        ("保護されている。", "保護", "ROOT", None),
    ]


def test_bunsetsu_survive_joining_cutting_and_merging(ud, kyoto):
    text = MIXED[1]
    joined = Doc.from_docs([ud(text), ud(TEXT)])
    assert analysis(joined) == analysis(kyoto(text)) + analysis(kyoto(TEXT))
    second = list(ud(text).sents)[1].as_doc(copy_user_data=True)
    assert analysis(second) == analysis(kyoto(second.text))
    doc = ud(text)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc.char_span(4, 7))
    assert analysis(doc) == analysis(kyoto(text))


def test_any_cut_or_merge_leaves_readable_bunsetsu(ud):
    size = len(ud(TEXT))
    for start, end in ((a, b) for a in range(size) for b in range(a + 1, size + 1)):
        doc = ud(TEXT)
        piece = doc[start:end].as_doc(copy_user_data=True)
        assert "".join(b.text for b in piece._.bunsetsu) in ("", piece.text)
        with doc.retokenize() as retokenizer:
            retokenizer.merge(doc[start:end])
        assert "".join(b.text for b in doc._.bunsetsu) == TEXT
        assert all(b.head.i > b.i for b in doc._.bunsetsu[:-1])


def test_parsing_again_restores_our_convention(ud, kyoto):
    doc = kyoto(ud(TEXT))
    assert arcs(doc) == arcs(kyoto(TEXT))
    assert analysis(stored(doc)) == analysis(kyoto(TEXT))


def test_a_saved_pipeline_keeps_it_unless_told_otherwise(ud, tmp_path):
    spacy_kakariuke.load(convention="ud").to_disk(tmp_path)
    assert tokens(spacy.load(tmp_path)(TEXT)) == tokens(ud(TEXT))
    assert "kakariuke_ud" not in spacy_kakariuke.load(tmp_path, convention="kyoto").pipe_names


def test_uds_validator_accepts_it(ud, kyoto, tmp_path):
    texts = [*MIXED[:3], *(sentence.text for sentence in read_corpus(SAMPLE))]
    assert not validators_errors(formats.write(ud.pipe(texts), "conllu"), tmp_path)
    assert validators_errors(formats.write(kyoto.pipe(texts), "conllu"), tmp_path)


def head_with(change):
    head = read_head(Model("bundled").weights.heads["ud"], "the head", 1, lambda head: head)
    return read_head(Head(head.header, change(head.arrays)).to_bytes(), "the head", 1, read_models)


@pytest.mark.parametrize("seed", range(6))
def test_any_weights_give_valid_trees(seed, tmp_path):
    """So it is the search and the mending that make them valid, and not the model's good sense."""
    random = np.random.default_rng(seed)
    models = head_with(
        lambda arrays: {
            name: random.permutation(array) if name.endswith("weights") else array
            for name, array in arrays.items()
        }
    )
    texts = [*MIXED[:3], *(sentence.text for sentence in read_corpus(SAMPLE))]
    batch = make_engine(make_plan({})).analyse_whole(texts)
    batch.universal = convert(batch, models)
    sentences = [one for text in range(len(texts)) for one in batch.sentences(text, True)]
    written = "".join(write_conllu(one, str(number)) for number, one in enumerate(sentences))
    assert not validators_errors(written, tmp_path)
    for words in conllu.parse(written):
        heads = {
            words[one["head"] - 1]["form"] for one in words if one["deprel"] in ("case", "aux")
        }
        assert heads.isdisjoint("（）、。")


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("tagger_keys", lambda keys: keys[:-5]),
        ("tagger_keys", np.zeros_like),
        ("attacher_keys", np.negative),
        ("attacher_keys", lambda keys: keys.astype(np.int64)),
        ("labeller_keys", lambda keys: keys[None]),
        ("labeller_nonzero", lambda bits: bits[:9]),
        ("labeller_weights", lambda weights: weights[:-1]),
    ],
)
def test_a_damaged_head_is_refused(name, change):
    with pytest.raises(ModelError, match="damaged"):
        head_with(lambda arrays: arrays | {name: change(arrays[name])})


@pytest.mark.parametrize(
    "templates", [["w+4.tag"], ["x.tag"], [""], ["w.tag " * 5], ["w.tag"] * 65]
)
def test_a_template_cannot_reach_outside_the_sheet(templates):
    head = read_head(Model("bundled").weights.heads["ud"], "the head", 1, lambda head: head)
    damaged = Head(head.header | {"tagger": templates}, head.arrays)
    with pytest.raises(ModelError, match="damaged"):
        read_head(damaged.to_bytes(), "the head", 1, read_models)


def test_evaluate_scores_a_ud_corpus_and_a_head_learns_one(ud, cli, tmp_path):
    """The corpus calls every subject an oblique, which the bundled head does not."""
    texts = [sentence.text for sentence in read_corpus(SAMPLE)]
    written, path = formats.write(ud.pipe(texts), "conllu"), tmp_path / "gold.conllu"
    path.write_text(written.replace("\tnsubj\t", "\tobl\t"), encoding="utf-8")
    size, subjects = len(re.findall(r"(?m)^\d", written)), written.count("\tnsubj\t")
    out = cli("evaluate", path)[1]
    assert re.search(rf"uas +100.0\nlas +{round(100 - 100 * subjects / size, 2)}\n", out)
    weights = Model("bundled").weights
    heads = {"ud": fit_head(weights, list(read_trees(path)))}
    (tmp_path / "own.npz").write_bytes(replace(weights, heads=heads).to_bytes())
    out = cli("evaluate", path, "--model", tmp_path / "own.npz")[1]
    assert float(re.search(r"las +(\S+)", out)[1]) > 99.5 > 100 - 100 * subjects / size


def test_entities_are_written_in_misc_and_read_back(kyoto, tmp_path):
    doc = kyoto("山田太郎は東京大阪間を歩いた。")
    spans = [(0, 4, "PERSON"), (5, 7, "a|b c"), (7, 9, "a|b c")]
    doc.ents = [doc.char_span(*span) for span in spans]
    written = formats.write(doc, "conllu")
    assert re.findall(r"NE=([^|\n]+)", written)[:3] == ["B-PERSON", "I-PERSON", "O"]
    for text in (written, written.replace("NE=I", "NE=L").replace("NE=B-a", "NE=U-a")):
        (tmp_path / "a.conllu").write_text(text, encoding="utf-8")
        assert list(next(read_trees(tmp_path / "a.conllu")).entities) == spans
