import random
from itertools import pairwise, product

import pytest

import spacy_kakariuke
from spacy_kakariuke.errors import InputError
from spacy_kakariuke.rules import BunsetsuParseList, Rules, Word, sudachi_lookup
from spacy_kakariuke.search import DependencyList

CLASSES = ["n", "v", "x", "p"]


def random_rules(chance):
    lines = [
        "rules 1",
        "independent n v",
        "auxiliary x",
        "particle p",
        "termi " + " ".join(chance.sample(CLASSES, 3)),
    ]
    lines += [
        f"word tag={tag} -> {' '.join(chance.sample(CLASSES, chance.randint(1, 2)))}"
        for tag in "ABC"
    ]
    return Rules(
        "\n".join(
            lines
            + [f"cont {a} -> {b}" for a, b in product(CLASSES, repeat=2) if chance.random() < 0.5]
        )
    )


def is_bunsetsu(rules, words):
    return any(
        rules.begins(names[0]) and rules.termi(names[-1]) and all(map(rules.cont, names, names[1:]))
        for names in product(*map(rules.classes, words))
    )


def cuts_of(items):
    for marks in product([False, True], repeat=len(items) - 1):
        yield [
            items[a:b]
            for a, b in pairwise([0, *(i + 1 for i, mark in enumerate(marks) if mark), len(items)])
        ]


def test_grouping_agrees_with_enumeration():
    rejected = 0
    for seed in range(300):
        chance = random.Random(seed)
        rules = random_rules(chance)
        words = [Word(str(i), chance.choice("ABC")) for i in range(chance.randint(1, 7))]
        scores = [chance.gauss(0, 1) for _ in words]
        allowed = [
            each for each in cuts_of(words) if all(is_bunsetsu(rules, part) for part in each)
        ]
        found = rules.group(words, scores)
        assert [word for part in found for word in part] == words
        assert rules.allows(words) == is_bunsetsu(rules, words)
        if allowed:
            assert found == max(
                allowed, key=lambda each, s=scores: sum(s[int(part[0].surface)] for part in each)
            )
        rejected += not allowed
    assert 10 < rejected < 250


def test_bl_agrees_with_enumeration():
    total = 0
    for seed in range(200):
        chance = random.Random(seed)
        rules = random_rules(chance)
        dictionary = {
            key: [Word(key, tag) for tag in chance.sample("ABC", chance.randint(0, 2))]
            for key in ("a", "b", "ab", "ba", "aab")
        }
        text = "".join(chance.choices("ab", k=chance.randint(1, 5)))
        expected = [
            w
            for cut in cuts_of(text)
            for w in product(*(dictionary.get(p, []) for p in cut))
            if is_bunsetsu(rules, w)
        ]
        found = BunsetsuParseList(text, dictionary, rules)
        assert sorted(found.structures()) == sorted(expected)
        assert {
            each for information in found.information() for each in found.structures(information)
        } == set(expected)
        total += len(expected)
    assert total > 100


def test_bl_with_sudachi_feeds_dl():
    readings = [
        BunsetsuParseList(text, sudachi_lookup()).information() for text in ("本を", "読んだ")
    ]
    assert ("本", "を") in [
        (each.governor.surface, each.particle and each.particle.surface) for each in readings[0]
    ]

    def delta(dependent, governor):
        is_object = dependent.particle and dependent.particle.surface == "を"
        return ["object"] if is_object and governor.governor.lemma == "読む" else []

    (link,) = DependencyList(readings, delta).structure()
    assert (link.relation, link.head_reading.governor.lemma) == ("object", "読む")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("東京駅にも", ("駅", "駅", "に")),
        ("海外からの", ("海外", "海外", "の")),
        ("読んだのは、", ("読む", "だ", "は")),
        ("食べている。", ("食べる", "いる", None)),
    ],
)
def test_dependency_information(nlp, text, expected):
    doc = nlp.make_doc(text)
    doc._.kakariuke_constraints = [{"bunsetsu": [0, len(text)]}]
    (bunsetsu,) = nlp(doc)._.bunsetsu
    assert tuple(word and word.lemma for word in bunsetsu.information[:3]) == expected


def test_the_rules_alone_group_a_sentence():
    doc = spacy_kakariuke.load(rules_only=True)("私は新しい本を読むことができる。")
    assert [b.text for b in doc._.bunsetsu] == ["私は", "新しい", "本を", "読むことができる。"]


def test_rules_given_on_loading_override_the_stored_ones(nlp, tmp_path):
    nlp.to_disk(tmp_path / "nlp")
    (tmp_path / "rules").write_text("rules 1\nindependent w\nword -> w\ntermi w\n")
    assert (
        len(spacy_kakariuke.load(tmp_path / "nlp", rules=tmp_path / "rules")("本を読む")._.bunsetsu)
        == 3
    )


def test_a_users_rules_bind_the_model_and_travel_with_the_pipeline(tmp_path):
    file = tmp_path / "my.rules"
    file.write_text("rules 1\nindependent w\nword -> w\ntermi w\n", encoding="utf-16")
    spacy_kakariuke.load(rules=file).to_disk(tmp_path / "nlp")
    file.unlink()
    doc = spacy_kakariuke.load(tmp_path / "nlp")("本を読む")
    assert [(b.text, b.information.governor.surface) for b in doc._.bunsetsu] == [
        ("本", "本"),
        ("を", "を"),
        ("読む", "読む"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("independent n", "f:1: the file must begin with `rules 1`"),
        ("rules 2", "f:1: format 2 is newer"),
        ("rules 1\n\ncont n -> n", "f:3: `n` is not a class"),
        ("rules 1\nindependent n n", "f:2: `n` is declared twice"),
        ("rules 1\nindependent n\nword pos=x -> n", "f:3: `pos=x` is not FIELD=VALUE"),
        ("rules 1\nfoo", "f:2: `foo` is not a statement"),
        ("rules 1", "at least one `word`"),
    ],
)
def test_mistakes_get_their_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        Rules(text, "f")
