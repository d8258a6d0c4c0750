"""Whole words, lemmas, features and conjuncts, which need no third component."""

import pickle

import pytest
import spacy
from spacy.tokens import DocBin
from spacy.vocab import Vocab

import spacy_kakariuke
from spacy_kakariuke._document.meaning.meanings import Meanings, bundled_meanings
from spacy_kakariuke.errors import InputError


@pytest.fixture(scope="module")
def parser():
    return spacy_kakariuke.Parser()


def whole(parser, text):
    """As one bunsetsu, so that nothing hangs on a near tie."""
    (sentence,) = parser.parse(text, [{"bunsetsu": [0, len(text)]}])
    return sentence.bunsetsu[0]


@pytest.mark.parametrize(
    ("text", "content", "lemma"),
    [
        ("A社は", "A社", "A社"),
        ("「大きさ」が", "大きさ", "大きさ"),
        ("呼びかけた", "呼びかけ", "呼びかける"),
        ("提出された", "提出さ", "提出する"),
        ("見やすくない", "見やすく", "見やすい"),
        ("静かだった", "静か", "静か"),
        ("食べてみた", "食べ", "食べる"),
        ("医者です", "医者", "医者"),
        ("お待ちください", "お待ち", "待つ"),
        ("ご利用いただけます", "ご利用", "利用する"),
        ("見送らざるを得なかった", "見送ら", "見送る"),
        ("来るに違いない", "来る", "来る"),
        ("起こりかねない", "起こり", "起こる"),
        ("つまらなかった", "つまらなかっ", "つまらない"),
        ("New Yorkへ", "New York", "New York"),
    ],
)
def test_content_and_lemma(parser, text, content, lemma):
    bunsetsu = whole(parser, text)
    assert (bunsetsu.content, bunsetsu.lemma) == (content, lemma)


@pytest.mark.parametrize(
    ("text", "lemma"),
    [
        ("**重要**な", "重要"),
        ("[確認](http://example.com)した", "確認する"),
        ("漢字（かんじ）を", "漢字"),
        ("頷《うなず》いた", "頷く"),
    ],
)
def test_markup_ruby_and_asides_stay_out_of_a_lemma(parser, text, lemma):
    assert whole(parser, text).lemma == lemma


@pytest.mark.parametrize(
    ("text", "features"),
    [
        ("良くない", "negative"),
        ("少ない", ""),
        ("持たずに", "negative"),
        ("届きませんでした", "negative past polite"),
        ("読んだ", "past"),
        ("読んだら", ""),
        ("食べさせられた", "causative passive past"),
        ("守らなければならない", "obligation"),
        ("守らなくてはいけません", "obligation polite"),
        ("見送らざるを得なかった", "obligation past"),
        ("雨かもしれない", "possibility"),
        ("来ないかもしれない", "negative possibility"),
        ("行かないわけではない", ""),
        ("入ってはいけない", "negative prohibition"),
    ],
)
def test_features(parser, text, features):
    assert whole(parser, text).features == frozenset(features.split())


def test_an_idiom_is_seen_across_two_bunsetsu(parser):
    (sentence,) = parser.parse("行かないといけない", [{"bunsetsu": [0, 5]}, {"bunsetsu": [5, 9]}])
    assert [b.features for b in sentence.bunsetsu] == [{"obligation"}, set()]


def test_conjuncts(nlp):
    found = nlp("りんごとみかんとバナナを買った")._.bunsetsu
    assert [[other.i for other in b.conjuncts] for b in found] == [[1, 2], [0, 2], [0, 1], []]


def test_a_default_docbin_keeps_whole_words(nlp):
    stored = DocBin(docs=[nlp("報告書は提出されなかった")]).to_bytes()
    (doc,) = DocBin().from_bytes(stored).get_docs(Vocab())
    assert [(b.content.text, b.lemma, b.features) for b in doc._.bunsetsu] == [
        ("報告書", "報告書", set()),
        ("提出さ", "提出する", {"passive", "negative", "past"}),
    ]


@pytest.fixture
def own_file(tmp_path):
    path = tmp_path / "my.meanings"
    path.write_text(bundled_meanings().text + "always らしい -> hearsay\n", encoding="utf-8")
    return path


def test_a_users_meanings_go_with_a_pickled_sentence(own_file):
    (sentence,) = spacy_kakariuke.Parser(meanings=own_file).parse("走るらしい")
    assert pickle.loads(pickle.dumps(sentence)).bunsetsu[0].features == {"hearsay"}


def test_a_users_meanings_go_with_a_saved_pipeline(own_file, tmp_path):
    spacy_kakariuke.load(meanings=own_file).to_disk(tmp_path / "saved")
    own_file.unlink()
    assert spacy.load(tmp_path / "saved")("走るらしい")._.bunsetsu[0].features == {"hearsay"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("meanings 3", "my:1.*newer"),
        ("meanings 1\nending NOT -> negative", "my:2.*class `NOT`"),
        ("meanings 1\nending ない? -> negative", "my:2.*cannot be absent"),
        ("meanings 1\nparticle ニヨッテ", "my:2.*expected"),
    ],
)
def test_a_mistake_in_the_file_is_placed(text, message):
    with pytest.raises(InputError, match=message):
        Meanings(text, "my")


def long_unit_nouns(path):
    """Each sentence's text, and the spans of the nouns that head its bunsetsu."""
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        text, nouns = "", []
        for row in (line.split("\t") for line in block.split("\n") if line[0] != "#"):
            if row[3] in ("NOUN", "PROPN") and ("=SEM_HEAD" in row[9] or "=ROOT" in row[9]):
                nouns.append((len(text), len(text) + len(row[1])))
            text += row[1] + " " * ("SpaceAfter=No" not in row[9])
        yield text.rstrip(), nouns


def test_the_content_of_a_noun_is_the_long_unit_word(nlp, corpora):
    """A gold noun agrees if some bunsetsu has just its characters as content."""
    gold = list(long_unit_nouns(corpora / "UD_Japanese-GSDLUW" / "ja_gsdluw-ud-dev.conllu"))
    agreed = []
    for (_, nouns), doc in zip(gold, nlp.pipe(text for text, _ in gold), strict=True):
        spans = {(b.content.start_char, b.content.end_char) for b in doc._.bunsetsu}
        agreed += [noun in spans for noun in nouns]
    print(f"{sum(agreed) / len(agreed):.2%} of {len(agreed)}")
    assert sum(agreed) / len(agreed) >= 0.93
