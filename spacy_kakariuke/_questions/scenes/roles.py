"""Who fills each role of a predicate, once pronouns and the 私 of a quotation are resolved."""

from bisect import bisect_right
from collections.abc import Sequence

from ..._core.labels import OUTSIDE
from ..._document.sentence import Document, Mention, Sentence
from ..._formats.table import excerpt
from .scene import Scene
from .words import Words

WRITER, READER = OUTSIDE
# A referent has no probability of its own.
_REFERENT_PROB = 0.9
# An argument from an earlier sentence is shown only if it is this likely.
LEAST_UNSAID = 0.8


class Role:
    """`scene` and `number` give the bunsetsu that is meant. With no scene, there is only a `word`.

    `own` is the bunsetsu that stands for it in the predicate's sentence, or -1.
    """

    def __init__(
        self, case: str, prob: float, own: int, scene: Scene | None, number: int, word: str = ""
    ) -> None:
        self.case, self.prob, self.own = case, prob, own
        self.scene, self.number, self.word = scene, number, word
        self.identity = 1.0  # the part of `prob` that says whom it stands for

    def stand_for(self, other: "Role") -> None:
        self.scene, self.number, self.word = other.scene, other.number, other.word
        self.prob *= other.prob
        self.identity *= other.prob

    def lemma(self) -> str:
        scene = self.scene
        return self.word if scene is None else scene.noun(self.number, scene.lemma(self.number))

    def norm(self) -> str:
        scene = self.scene
        return self.word if scene is None else scene.noun(self.number, scene.norm(self.number))

    def label(self) -> str:
        return "" if self.scene is None else self.scene.labels[self.number]

    def classes(self) -> frozenset[str]:
        return frozenset() if self.scene is None else self.scene.classes(self.number)

    def name(self, scene: Scene, predicate: int) -> str:
        if self.scene is None:
            return self.word
        return self.scene.name(self.number, predicate if self.scene is scene else -1)

    def phrase(self, scene: Scene, predicate: int) -> str:
        if self.scene is None:
            return self.word
        return self.scene.phrase(self.number, predicate if self.scene is scene else -1)


class Passage:
    """The sentences of one text that are at hand. It makes each one's scene once."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self.sentences: Sequence[Sentence] = ()
        self._scenes: dict[int, Scene] = {}  # by `id`; a scene keeps its sentence alive

    def turn_to(self, document: Document) -> None:
        if document.previous is None:
            self.sentences, self._scenes = document.sentences, {}
        else:
            self.sentences = document.previous.sentences + document.sentences

    def scene_of(self, sentence: Sentence) -> Scene:
        scene = self._scenes.get(id(sentence))
        if scene is None:
            scene = self._scenes[id(sentence)] = Scene(sentence, self.words)
        return scene

    def role_at(self, case: str, prob: float, mention: Mention) -> Role:
        place = bisect_right(self.sentences, mention.start, key=_offset) - 1
        if place >= 0:
            sentence = self.sentences[place]
            for number, chunk in enumerate(sentence.chunks):
                if chunk.end > mention.start - sentence.offset:
                    return Role(case, prob, -1, self.scene_of(sentence), number)
        return Role(case, prob, -1, None, -1, mention.lemma)

    def role_of(self, scene: Scene, case: str, prob: float, number: int) -> Role:
        """Of a bunsetsu, or of what it refers to."""
        role, referent = Role(case, prob, number, scene, number), scene.chunks[number].refers_to
        if referent is not None:
            role.stand_for(self.role_at(case, _REFERENT_PROB, referent))
        return role

    def roles(self, scene: Scene, predicate: int) -> list[Role]:
        """In the order of the text, without the noun of its idiom."""
        chunk, idiom, roles = scene.chunks[predicate], scene.idiom(predicate), []
        for earlier in chunk.earlier:
            if earlier.is_required:
                roles.append(self.role_at(earlier.case, sureness(earlier.prob), earlier.mention))
        for case, number, outside, prob, is_required, _ in chunk.arguments:
            if not is_required or number == idiom:
                continue
            if number is None:
                role = Role(case, sureness(prob), -1, None, -1, outside or "")
            elif scene.owners[number] == predicate:
                continue
            else:
                is_origin = scene.chunks[number].type == "P" and scene.ending(number) == "から"
                role = self.role_of(scene, "カラ" if is_origin else case, sureness(prob), number)
            if role.word == WRITER or "writer" in role.classes():
                speaker = self.speaker(scene, predicate)
                if speaker is not None:
                    role.stand_for(speaker)
            roles.append(role)
        return roles

    def speaker(self, scene: Scene, number: int) -> Role | None:
        """Of the nearest quotation that it stands in, if someone is named."""
        chunks = scene.chunks
        while number >= 0 and chunks[number].link != "quote":
            number = scene.governors[number]
        verb = scene.governors[number] if number >= 0 else -1
        if verb < 0:
            return None
        source = chunks[number].source
        if source is not None and source != chunks[verb].source:
            return self.role_of(scene, "ガ", 1.0, source)
        if "passive" in chunks[verb].features:
            return None
        for case, subject, _, prob, _, _ in chunks[verb].arguments:
            if case == "ガ" and subject is not None and not scene.is_quoted(subject):
                return self.role_of(scene, "ガ", sureness(prob), subject)
        for earlier in chunks[verb].earlier:
            if earlier.case == "ガ":
                return self.role_at("ガ", sureness(earlier.prob), earlier.mention)
        return None


def _offset(sentence: Sentence) -> int:
    return sentence.offset


def sureness(prob: float | None) -> float:
    """A corpus gives none. It is rounded as JSON Lines has it, so that stored parses give the same rows."""
    return 1.0 if prob is None else round(prob, 6)


def outermost(scene: Scene, predicate: int, roles: list[Role]) -> list[Role]:
    """Without those whose words are in the phrase of a later one, as a conjunct's are."""
    if len(roles) < 2:
        return roles
    kept: list[Role] = []
    first = len(scene.chunks)
    for role in reversed(roles):
        if role.scene is not None and role.own < 0 and role.scene.chunks[role.number].type == "P":
            if not (kept and kept[-1].scene is role.scene):  # or it is a conjunct of that one
                kept.append(role)
        elif role.scene is not scene or role.number != role.own or role.own > predicate:
            kept.append(role)
        elif role.own < first:
            kept.append(role)
            first = scene.phrase_start(role.own, predicate)
    return kept[::-1]


def phrases(scene: Scene, predicate: int, roles: list[Role]) -> str:
    found = [role.phrase(scene, predicate) for role in outermost(scene, predicate, roles)]
    return found[0] if len(found) == 1 else excerpt_of("、".join(dict.fromkeys(found)))


def excerpt_of(text: str) -> str:
    return excerpt(text, len(text))


def in_active_voice(scene: Scene, predicate: int, roles: list[Role]) -> list[Role]:
    """Give the roles of a passive, a causative or a potential the cases of the plain verb."""
    features, cases = scene.chunks[predicate].features, {role.case for role in roles}
    renamed: dict[str, str] = {}
    if "passive" in features and "causative" not in features:
        renamed = {"ガ": "ニ" if "ヲ" in cases else "ヲ", "ニヨッテ": "ガ"}
        if "ニヨッテ" not in cases:
            has_goal = "goal" in scene.classes(predicate)
            renamed["カラ" if has_goal or "ニ" not in cases else "ニ"] = "ガ"
    elif "causative" in features and "passive" not in features:
        renamed = {"ガ": "ガ２", "ニ" if {"ニ", "ヲ"} <= cases else "ヲ": "ガ"}
    elif "potential" in features and "ヲ" not in cases:
        for role in roles:
            if role.case == "ガ" and role.own >= 0 and scene.ending(role.own) == "が":
                renamed = {"ガ": "ヲ", "ガ２": "ガ"}
    for role in roles if renamed else ():
        case = renamed.get(role.case, role.case)
        is_setting = role.case in ("ニ", "カラ") and role.classes() & {"time", "place", "amount"}
        if not is_setting:
            role.case = case
    return roles
