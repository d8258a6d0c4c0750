import gzip
import json
from collections import Counter
from html.parser import HTMLParser

import pytest
import rhoknp
from conftest import SAMPLE, TEXT, analysis

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._files.decoding import read_lines
from spacy_kakariuke._formats.reading import read_trees
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke.errors import InputError


def trees(sentences):
    return [[(s.text_of(c), c.head, *c.relation) for c in s.chunks] for s in sentences]


def read(tmp_path, text, counts=None):
    (tmp_path / "file").write_text(text, encoding="utf-8")
    return trees(read_trees(tmp_path / "file", counts=counts))


def test_cabochas_tree(nlp):
    assert (
        formats.write(nlp(TEXT), "tree")
        == """\
    彼は-------D
    太郎が-D   |
      買った-D |
          店を-D
        訪れた。
EOS
"""
    )


def test_the_lattice_has_ipadics_columns(nlp):
    lines = formats.write(nlp("東京駅へ行った。"), "lattice").splitlines()
    assert (
        lines[0].startswith(("* 0 1D 1/2 0.9", "* 0 1D 1/2 1.0"))
        and lines[4] == "* 1 -1D 0/1 0.000000"
    )
    assert lines[5] == "行っ\t動詞,非自立可能,*,*,五段-カ行,連用形-促音便,行く,イッ,イッ"


def test_rhoknp_reads_our_cases(nlp):
    sentence = rhoknp.Sentence.from_knp(formats.write(nlp(TEXT), "knp"))
    bought = sentence.base_phrases[2]
    assert [(tag.type, tag.base_phrase_index) for tag in bought.rel_tags] == [("ガ", 1), ("ヲ", 3)]
    assert sentence.base_phrases[3].features["解析連格"] == "ヲ"


@pytest.mark.parametrize("name", ["knp", "conllu", "jsonl", "docbin", "forest"])
def test_convert_keeps_every_tree(cli, tmp_path, name):
    status, _, err = cli("convert", SAMPLE / "knp", "-f", name, "-o", tmp_path / "out.data")
    assert (status, err.splitlines()[0]) == (0, "36 sentences written")
    assert trees(read_corpus(tmp_path / "out.data")) == trees(read_corpus(SAMPLE))


def test_convert_cuts_tokens_at_gold_boundaries_and_counts_what_it_skips(cli, tmp_path):
    lines = [
        {"bunsetsu": [{"text": "東", "head": 1}, {"text": "京へ", "head": -1}]},
        {"bunsetsu": [{"text": "雨", "head": 0}]},
    ]
    (tmp_path / "in.jsonl").write_text("\n".join(map(json.dumps, lines)))
    assert (
        "1 sentences skipped: the last bunsetsu is not the only root"
        in cli("convert", tmp_path / "in.jsonl", "-o", tmp_path / "a.spacy")[2]
    )
    assert [[b.text for b in doc._.bunsetsu] for doc in formats.read(tmp_path / "a.spacy")] == [
        ["東", "京へ"]
    ]


@pytest.mark.parametrize(
    "text",
    [
        "# S-ID:1\n* 0 1D\n本 ほん * 名詞 普通名詞 * *\n* 1 -1D\n* * * 特殊 記号 * *\nEOS\n",
        "# S-ID:1\n* 1D\n+ 1D\n本 ほん 本 名詞 普通名詞 * *\n* -1D\n+ -1D\n* * * 特殊 記号 * *\nEOS\n",
        ';; note\n# S-ID:1 kwja\n* 1D <体言>\n本 ほん 本 名詞 6 普通名詞 1 * 0 * 0 "代表表記:本/ほん" <主辞>\n'
        "@ 本 もと 本 名詞 6 普通名詞 1 * 0 * 0 NIL\n* -1D\n* * * 特殊 1 記号 5 * 0 * 0\nEOS\n",
        "* 0 1D 0/0 0.5\n本\t名詞\n* 1 -1D 0/0 0.0\n*\t記号\nEOS\n",
    ],
    ids=["Kyoto Corpus 4.0", "KWDLC 1.0", "KNP and KWJA", "lattice"],
)
def test_dialects(tmp_path, text):
    assert read(tmp_path, text) == [[("本", 1, "D", None, None), ("*", -1, "D", None, None)]]


def test_knps_own_features_give_cases(nlp, tmp_path):
    written = formats.write(nlp(TEXT), "knp")
    assert read(tmp_path, written.replace("<rel ", "<other ")) == read(tmp_path, written)


def test_uds_coordination_is_turned_round(tmp_path):
    rows = [("犬", 4, "obj"), ("猫", 1, "conj"), ("鳥", 1, "conj"), ("飼う", 0, "root")]
    text = "".join(
        f"{i}\t{form}\t_\t_\t_\t_\t{head}\t{dep}\t_\tBunsetuBILabel=B\n"
        for i, (form, head, dep) in enumerate(rows, 1)
    )
    counts = Counter()
    assert [row[1:4] for row in read(tmp_path, text, counts)[0]] == [
        (1, "P", None),
        (2, "P", None),
        (3, "D", "ヲ"),
        (-1, "D", None),
    ]
    assert list(counts.values()) == [2]


def test_the_forest_packs_exactly_the_n_best_trees(tmp_path):
    nlp = spacy_kakariuke.load(nbest=30)
    docs = list(nlp.pipe(each.text for each in read_corpus(SAMPLE, "test")))
    (tmp_path / "f").write_text(formats.write(docs, "forest"), encoding="utf-8")
    listed = [json.loads(line)["nbest"] for line in formats.write(docs, "jsonl").splitlines()]
    for sentence, expected in zip(read_trees(tmp_path / "f"), listed, strict=True):
        assert sorted((t["heads"], t["deps"]) for t in sentence.nbest) == sorted(
            (t["heads"], t["deps"]) for t in expected
        )
    assert [analysis(each) for each in formats.read(tmp_path / "f")] == [
        analysis(each) for each in docs
    ]


@pytest.mark.parametrize("draw", [lambda doc: formats.write(doc, "html"), spacy_kakariuke.render])
def test_pages_hold_text_as_text(nlp, draw):
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    doc = nlp("彼は<script>x</script>&amp;を書いた")
    parser.feed(draw(doc))
    assert "script" not in tags and {b.text for b in doc._.bunsetsu} <= set(texts)
    assert any("ガ" in text for text in texts)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "# S-ID:1\n* -1D\n本 ほん\nEOS\n",
            "file:3: expected a bunsetsu, a base phrase, a morpheme or EOS",
        ),
        ("# S-ID:1\n* -1D\n本 ほん * 名詞 普通名詞 * *\n", "file:3: .*EOS is missing"),
        ("# S-ID:1\n* -1D\nEOS\n", "file:3: .*no morphemes"),
        ("* 0 1D\n本\t名詞\n* 5 -1D\n", "file:3: expected a line `\\* 1"),
        ("1\t本\t_\t_\t_\t_\t0\troot\t_\t_\n", "file:1: .*lacks BunsetuBILabel"),
        (
            '{"bunsetsu": []}\n{"bunsetsu": [{"text": "a", "head": "x"}]}',
            'file:2: "head" cannot be',
        ),
        ('{"a":' + "[" * 100_000, "file:1: .*nested deeper"),
        ("ただの文です。", "file:1: it holds no trees"),
    ],
    ids=range(8),
)
def test_malformed_files_get_their_line_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc_jp", "iso2022_jp"],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_are_detected(tmp_path, encoding, end):
    samples = [[each.text] for each in read_corpus(SAMPLE)] + [
        ["はい"],
        ["log " * 3000, "error: 雨が降った", "ok " * 3000],
        ["東京駅"],
        ["ID 12", "", TEXT],
        ["x" * 70_000, *[TEXT] * 4000],
    ]
    for number, lines in enumerate(samples):
        data = (end.join(lines) + end * (number % 2 or len(lines[0]) < 4)).encode(encoding)
        (tmp_path / "f").write_bytes(gzip.compress(data) if number % 3 == 0 else data)
        assert list(read_lines(tmp_path / "f")) == lines


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (f"{TEXT}\n{TEXT}\n".encode() + b"\xff\n", None, "f:3: undecodable bytes at column 1"),
        (TEXT.encode("cp932"), "utf-8", "f:1: undecodable"),
        (bytes(range(256)) * 9, None, "not text in UTF-8"),
        (gzip.compress(TEXT.encode())[:-9], None, "gzip data is damaged"),
        (b"abc", "zip", "unknown encoding"),
    ],
    ids=range(5),
)
def test_doubt_and_damage_are_reported(tmp_path, data, encoding, message):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=message):
        list(read_lines(tmp_path / "f", encoding))


def ids_of(knp):
    return [line.removeprefix("# S-ID:") for line in knp.splitlines() if line[0] == "#"]


def test_the_sentences_of_a_record_have_different_ids_in_knp(cli, tmp_path):
    (tmp_path / "in.jsonl").write_text(json.dumps({"id": "n", "text": "雨だ。傘だ。本を読む。"}))
    cli("parse", tmp_path / "in.jsonl", "-o", tmp_path / "a.jsonl")
    cli("convert", tmp_path / "a.jsonl", "-o", tmp_path / "a.spacy")
    assert ids_of(cli("convert", tmp_path / "a.spacy", "-f", "knp")[1]) == ["n-0", "n-3", "n-6"]
    assert ids_of(formats.write(formats.read(tmp_path / "a.jsonl"), "knp")) == ["n-0", "n-3", "n-6"]


def test_two_texts_in_one_list_stay_two():
    parser = spacy_kakariuke.Parser()
    sentences = parser.parse("雨だ。傘だ。") + parser.parse("晴れだ。")
    assert ids_of(formats.write(sentences, "knp")) == ["0-0", "0-3", "1-0"]


def test_only_parses_can_be_written(nlp):
    doc = nlp(TEXT)
    for given, name in ((doc[:2], "Span"), (doc.sents, "Span"), (TEXT, "str"), (None, "NoneType")):
        with pytest.raises(InputError, match=f"a {name} cannot be written"):
            formats.write(given, "knp")
