import json
import random
import sys

import pytest
import spacy
from conftest import SAMPLE, TEXT, analysis
from oracle import all_trees

import spacy_kakariuke
from spacy_kakariuke._engine.korean import words as korean_words
from spacy_kakariuke._engine.settings import Settings
from spacy_kakariuke._engine.trees.finder import TreeFinder
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke.errors import InputError, MissingExtraError
from spacy_kakariuke.grammar import Features, Grammar
from spacy_kakariuke.rules import BunsetsuParseList, sudachi_lookup
from spacy_kakariuke.search import (
    Arc,
    DependencyList,
    Forest,
    Graph,
    Relation,
    best_tree,
    branch_and_bound,
)

# Hirakawa's section 2.2.2, with his agent as ガ and his object as ヲ.
HIRAKAWA = Grammar("""grammar 1
slots ガ ヲ ニ
rule [cat=verb] ガ [cat=noun particle=ga|ha]
rule [cat=verb] ヲ [cat=noun particle=wo|ha]
rule [cat=verb lex=suki] ヲ [cat=noun particle=ga]
rule [cat=verb lex=ookii] ガ２ [cat=noun particle=ga|ha]
rule [cat=noun] gap:ガ [cat=verb]
rule [cat=noun] gap:ヲ [cat=verb]
frame katta|otozureta|suki ガ ガ [marker=human] +20 ヲ
frame ookii ガ ガ [marker=part] +20
prefer [] * [particle=ha] +10 final
prefer [] ガ２ [particle=ha] +5
prefer [] * [comma=+] -30 distance 1
""")


def noun(particle, marker="human", more=""):
    return Features.parse(f"[cat=noun particle={particle} marker={marker} {more}]")


def verb(lex):
    return Features.parse(f"[cat=verb lex={lex}]")


def cases(*bunsetsu):
    graph = HIRAKAWA.graph(bunsetsu)
    assert branch_and_bound(graph).score == best_tree(graph).score
    return [
        (arc.head, arc.relation.case or f"gap:{arc.relation.gap}") for arc in best_tree(graph).arcs
    ]


def test_fig_1_has_four_spanning_trees_and_two_that_are_well_formed():
    graph = HIRAKAWA.graph([noun("ha"), noun("ga"), verb("suki")])
    assert sorted(arc.dependent for arc in graph.arcs()) == [0, 0, 1, 1]
    assert Forest(graph).count() == 2


def test_fig_2_kare_ha_taro_ga_katta_mise_wo_otozureta():
    sentence = [noun("ha"), noun("ga"), verb("katta"), noun("wo", "place"), verb("otozureta")]
    assert {arc.head for arc in HIRAKAWA.graph(sentence).arcs() if arc.dependent == 0} == {2, 4}
    assert cases(*sentence) == [(4, "ガ"), (2, "ガ"), (3, "gap:ヲ"), (4, "ヲ")]


def test_s1_to_s3_a_semantic_preference_defeats_a_syntactic_one():
    assert cases(noun("ha", "thing"), noun("ga", "thing"), verb("ookii")) == [
        (2, "ガ２"),
        (2, "ガ"),
    ]
    assert cases(noun("ha", "part"), noun("ga"), verb("ookii")) == [(2, "ガ"), (2, "ガ２")]
    assert cases(noun("ga"), verb("ookii"), noun("none", "part")) == [(1, "ガ２"), (2, "gap:ガ")]


def test_a_comma_sends_a_bunsetsu_past_its_nearest_governor():
    sentence = [noun("ga", more="comma=+"), verb("katta"), noun("wo", "place"), verb("otozureta")]
    assert cases(*sentence)[0] == (3, "ガ")


def test_the_graph_has_every_tree_that_delta_allows():
    chance = random.Random(0)
    choices = [
        noun("ha"),
        noun("ga"),
        noun("wo", "place"),
        verb("katta"),
        verb("ookii"),
        verb("suki"),
    ]
    total = 0
    for _ in range(150):
        sentence = [*chance.choices(choices, k=chance.randint(1, 4)), verb("katta")]
        arcs = [
            Arc(i, j, 0, r)
            for j, b in enumerate(sentence)
            for i, a in enumerate(sentence[:j])
            for r in HIRAKAWA.delta(a, b)
        ]
        expected = set(all_trees(Graph.from_arcs(len(sentence), arcs)))
        assert {
            tuple(a._replace(weight=0) for a in tree.arcs)
            for tree in Forest(HIRAKAWA.graph(sentence))
        } == expected
        total += len(expected)
    assert total > 50


def test_conditions_of_preferences():
    grammar = Grammar("""grammar 1
rule [] nmod []
prefer [] * [] 1 distance 2-3
prefer [] * [] 10 across [k=b]
prefer [] * [] 100 without [k=a]
prefer [k=?x] * [k=?x] 1000
prefer [] * [] 10000 final
""")
    graph = grammar.graph([Features.parse(f"[k={k}]") for k in "abac"])
    weights = {(arc.dependent, arc.head): arc.weight for arc in graph.arcs()}
    assert weights == {
        (0, 1): 100,
        (0, 2): 1111,
        (0, 3): 10011,
        (1, 2): 100,
        (1, 3): 10001,
        (2, 3): 10100,
    }


def test_delta_takes_dependency_information():
    readings = [
        BunsetsuParseList(text, sudachi_lookup()).information() for text in ("本を", "読む")
    ]
    links = {each[0].relation for each in DependencyList(readings, Grammar.load("ja").delta)}
    assert Relation(case="ヲ") in links


@pytest.mark.parametrize("search", ["chart", "bnb"])
def test_the_japanese_grammar(search):
    doc = spacy_kakariuke.load(grammar="ja", rules_only=True, search=search)(TEXT)
    assert [(b.head and b.head.i, b.case) for b in doc._.bunsetsu] == [
        (4, "ガ"),
        (2, "ガ"),
        (3, None),
        (4, "ヲ"),
        (None, None),
    ]


def test_weights_do_not_depend_on_the_rest_of_the_batch():
    nlp = spacy_kakariuke.load(grammar="ja")
    graphs = nlp.get_pipe("kakariuke").graphs
    texts = [each.text for each in read_corpus(SAMPLE, "train")]
    together = [graph.weights.tolist() for graph in graphs(nlp("\n".join(texts)))]
    assert together == [graph.weights.tolist() for text in texts for graph in graphs(nlp(text))]


def test_pieces_are_joined_when_there_is_no_tree(cli, tmp_path):
    (tmp_path / "g").write_text("grammar 1\nrule [lex=訪れる] ヲ [lex=店] 2\n", encoding="utf-8")
    (tmp_path / "in").write_text(TEXT, encoding="utf-8")
    parsed = json.loads(
        cli("parse", tmp_path / "in", "--grammar", tmp_path / "g", "-f", "jsonl", "--nbest", 2)[1]
    )
    assert (parsed["status"], parsed["score"], len(parsed["nbest"])) == ("fallback", 2, 2)
    assert [(b["head"], b["case"]) for b in parsed["bunsetsu"]] == [
        (1, None),
        (2, None),
        (3, None),
        (4, "ヲ"),
        (-1, None),
    ]
    assert (
        "joins two pieces"
        in cli("parse", tmp_path / "in", "--grammar", tmp_path / "g", "--explain")[1]
    )


def test_explain_adds_up_to_each_weight():
    nlp = spacy_kakariuke.load(grammar="ja")
    lines = nlp.get_pipe("kakariuke").explain(nlp(TEXT)).splitlines()[1:-1]
    remainders = []
    for line in lines:
        if line.startswith("    "):
            remainders[-1] -= float(line.split()[0])
        elif "no rival" not in line and not line.startswith("#"):
            remainders.append(float(line.split()[-1]))
    assert len(remainders) > 6 and remainders == pytest.approx([0] * len(remainders), abs=0.011)


def test_an_overlay_corrects_the_model_and_is_stored_with_it(tmp_path):
    file = tmp_path / "fix.grammar"
    file.write_text("grammar 1\nprefer [lex=訪れる] * [lex=太郎] +50\n", encoding="utf-8")
    spacy_kakariuke.load(overlay=file).to_disk(tmp_path / "nlp")
    file.unlink()
    assert spacy.load(tmp_path / "nlp")(TEXT)._.bunsetsu[1].head.text == "訪れた。"


def test_tuning_learns_weights_and_keeps_the_text(cli, tmp_path):
    text = "grammar 1\n# mine\nrule [] nmod []\nprefer []\n   * [] -9 distance 1  # near\n"
    (tmp_path / "g").write_text(text, encoding="utf-8")
    assert cli("tune", tmp_path / "g", SAMPLE, "-o", tmp_path / "tuned")[0] == 0
    tuned = (tmp_path / "tuned").read_text(encoding="utf-8")
    assert "# mine\n" in tuned and "distance 1  # near" in tuned and "* [] +" in tuned


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rule [cat=verb ガ [cat=noun]", "`ガ` is not NAME=VALUE"),
        ("rule [] subject []", "`subject` is not a relation"),
        ("prefer [] * []", "needs a weight"),
        ("prefer [] * [] 1 distance near", "not a distance"),
        ("prefer [] * [] 1e999", "not a weight"),
        ("rule [a=b a=c] ガ []", "given twice"),
        ("frame 買う を", "`を` is not a case"),
        ("word tag=名詞 [cat=noun]", "needs `->`"),
        ("entry x " + "[a=" * 2000, "nested deeper"),
        ("entry x [a=b", "`]` is missing"),
        ("marker food", "and then its nouns"),
        ("morphemes", "has no `end`"),
        ("end", "`end` is not a statement"),
        ("import os", "`import` is not a statement"),
    ],
)
def test_mistakes_get_their_line_and_cause(line, message):
    with pytest.raises(InputError, match=f"g:3: .*{message}"):
        Grammar(f"grammar 1\n\n{line}", "g")


def test_korean(tmp_path):
    pytest.importorskip("kiwipiepy")
    spacy_kakariuke.load(grammar="ko").to_disk(tmp_path)
    nlp, text = spacy.load(tmp_path), " 철수가  새 책을 읽었다.\n비가 온다."
    doc = nlp(text)
    assert doc.text == text and not list(nlp("")._.bunsetsu + nlp(" \n")._.bunsetsu)
    assert [each[:3] for each in analysis(doc)] == [
        ("철수가", 3, "nsubj"), ("새", 2, "det"), ("책을", 3, "obj"), ("읽었다.", None, "ROOT"),
        ("비가", 1, "nsubj"), ("온다.", None, "ROOT"),
    ]  # fmt: skip


def test_a_missing_extra_gets_its_command(monkeypatch):
    korean_words._kiwi.cache_clear()
    monkeypatch.setitem(sys.modules, "kiwipiepy", None)
    with pytest.raises(MissingExtraError, match=r'pip install "\.\[ko\]"'):
        spacy_kakariuke.load(grammar="ko")


@pytest.mark.parametrize("setting", ["grammar", "overlay"])
@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("rule [] ガ [] as subj", "`as`"),
        ("rule [] ヲ [] moves", "`moves`"),
        ("word tag=助詞 -> [bound=+]", "`bound`"),
        ("rule [bound=+] ガ []", "`bound`"),
        ("entry が [cat=postposition]", "`entry`"),
        ("rule [] obl [negative=c:+]", "co-occurrence"),
    ],
)
def test_a_statement_that_the_search_cannot_honour_is_an_error(tmp_path, setting, line, name):
    (tmp_path / "g").write_text(f"grammar 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"g:2: {name}.* means nothing between bunsetsu"):
        spacy_kakariuke.load(**{setting: tmp_path / "g"})


def test_a_stored_pipeline_with_such_a_statement_opens_with_a_warning():
    finder = TreeFinder(None, Settings(grammar="gone.grammar"))
    with pytest.warns(UserWarning, match="stored:2: `as` .* it is ignored"):
        finder.restore_file_texts({"grammar": "grammar 1\nrule [] ガ [] as subj"}, "stored")
    assert finder.grammar.delta(Features(), Features()) == [Relation(case="ガ")]


def test_the_chart_over_entries_cannot_honour_a_preference(cli, tmp_path):
    (tmp_path / "g").write_text("grammar 1\nlanguage none\nprefer [] * [] 1", encoding="utf-8")
    assert "g:3: `prefer` is for bunsetsu" in cli("chart", tmp_path / "g", tmp_path / "g")[2]
