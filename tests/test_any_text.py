"""No text breaks the parser, and what it writes reads back, by our readers and by others'."""

import json
import shutil
import subprocess
from itertools import accumulate
from xml.etree import ElementTree

import conllu
import pytest
import regex
import rhoknp
import spacy
from awkward import CASES
from conftest import analysis
from hypothesis import example, given, settings
from hypothesis import strategies as st
from spacy.tokens import DocBin

from spacy_kakariuke import formats
from spacy_kakariuke._formats.reading import read_trees

PIECES = ["彼は", "本を", "読んだ", "。", "、", "「", "」", "（", "）", " ", "\n", "　",
          "\u3099", "\ufe0f", "\u200d", "…", "*", "+", "#", "@", "EOS",
          "\\", '"', "<", "&", "_", "\t", "ｶ", "ﾞ", "1.", "!", ";;"]  # fmt: skip
TEXTS = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=12).map("".join)


def solid(text):
    return "".join(text.split())


def narrow(text):
    """KNP's lines cannot begin with these."""
    return text.translate(str.maketrans("＊＋＃", "*+#"))


def check_doc(doc, text):
    assert doc.text == text
    bunsetsu = doc._.bunsetsu
    assert "".join(solid(b.text) for b in bunsetsu) == solid(text)
    grapheme_starts = {0, *accumulate(map(len, regex.findall(r"\X", text)))}
    assert all(solid(b.text) and b.span.start_char in grapheme_starts for b in bunsetsu)
    assert all(token.dep_ for token in doc)
    for sentence in doc.sents if len(doc) else ():
        assert sum(token.head == token for token in sentence) == 1
        heads = [b.head.i if b.head else -1 for b in sentence._.bunsetsu]
        assert all(head > i and max(heads[i:head]) == head for i, head in enumerate(heads[:-1]))


def check_formats(doc, folder):
    expected = [(solid(b.text), b.head.i if b.head else -1) for b in doc._.bunsetsu]
    labels = [(b.type, b.case, b.gap) for b in doc._.bunsetsu]
    written = {
        name: formats.write(doc, name) for name in ("jsonl", "knp", "lattice", "conllu", "forest")
    }
    for name, text in written.items():
        (folder / name).write_bytes(text.encode())
        chunks = [(s, c) for s in read_trees(folder / name, name, "utf-8") for c in s.chunks]
        assert [(solid(s.text_of(c)), c.head) for s, c in chunks] == expected, name
        assert name == "lattice" or [tuple(c.relation) for _, c in chunks] == labels, name
    (stored,) = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(spacy.vocab.Vocab())
    assert analysis(stored) == analysis(doc)

    assert [
        solid(b["text"])
        for line in written["jsonl"].splitlines()
        for b in json.loads(line)["bunsetsu"]
    ] == [t for t, _ in expected]
    assert solid(
        "".join(t["form"] for each in conllu.parse(written["conllu"]) for t in each)
    ) == solid(doc.text)
    chunks = ElementTree.fromstring(formats.write(doc, "xml")).findall("sentence/chunk")
    assert [int(chunk.get("link")) for chunk in chunks] == [head for _, head in expected]
    if len(expected) < 500:
        blocks = written["knp"].split("\nEOS\n")[:-1]
        phrases = [
            p for block in blocks for p in rhoknp.Sentence.from_knp(block + "\nEOS\n").phrases
        ]
        assert [(narrow(solid(p.text)), p.parent_index) for p in phrases] == [
            (narrow(text), head) for text, head in expected
        ]


@pytest.mark.parametrize("kind", CASES)
def test_awkward_text(nlp, kind, tmp_path):
    text, sentences, bunsetsu = CASES[kind]
    doc = nlp(text)
    check_doc(doc, text)
    check_formats(doc, tmp_path)
    assert sentences in (None, sum(b.head is None for b in doc._.bunsetsu))
    assert bunsetsu in (None, [b.text for b in doc._.bunsetsu])


@settings(max_examples=300)
@given(text=TEXTS)
def test_arbitrary_unicode(nlp, tmp_path, text):
    doc = nlp(text)
    check_doc(doc, text)
    check_formats(doc, tmp_path)


@settings(max_examples=60)
@given(texts=st.lists(TEXTS, max_size=5))
@example(texts=["読む", "\ufe0f\n本"])
@example(texts=["本を読む👨\u200d", "👩\n本"])
@example(texts=["🇯", "🇰🇷\n本"])
def test_a_doc_is_parsed_the_same_in_any_batch(nlp, texts):
    assert [analysis(doc) for doc in nlp.pipe(texts)] == [analysis(nlp(text)) for text in texts]


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize(
    "text",
    ['彼は"A<B"と<b>x</b>&amp;\\Nを書いた\\', "ア" * 7000 + "を見た"],
    ids=["markup", "long"],
)
def test_graphviz_shows_the_text_as_it_is(nlp, text):
    doc = nlp(text)
    drawn = subprocess.run(
        ["dot", "-Tsvg"], input=formats.write(doc, "dot").encode(), capture_output=True, check=True
    )
    shown = [
        each.text
        for each in ElementTree.fromstring(drawn.stdout).iter("{http://www.w3.org/2000/svg}text")
    ]
    assert {b.text for b in doc._.bunsetsu} <= set(shown)
