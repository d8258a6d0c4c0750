"""Sort what surrounds one predicate into the cells of its row."""

from ..scenes.roles import LEAST_UNSAID, WRITER, Passage, Role, excerpt_of, outermost, phrases
from ..scenes.scene import Scene
from .choosing import is_exception, is_manner
from .sharing import shared_conditions, shared_topic

CELLS = (
    "subject", "object", "target", "content", "time", "place", "amount", "degree", "manner",
    "condition", "cause", "purpose", "source", "others",
)  # fmt: skip
_CELL_OF_CASE = {
    "ガ": "subject", "ヲ": "object", "ニ": "target", "ヘ": "target", "ニタイシテ": "target",
    "ト": "content", "時間": "time",
}  # fmt: skip
_CELL_OF_LINK = {"condition": "condition", "cause": "cause", "purpose": "purpose", "when": "time"}
_SPANS = {"カラ": "から", "マデ": "まで"}  # a time keeps these particles
_LONGEST_MANNER = 40  # characters; a longer one is a clause that the tree has misplaced
_CORE = ("ガ", "ヲ", "ニ")
# A core argument that is less likely than this leaves its cell empty. Any other has its particle.
_LEAST_CORE, _LEAST_MARKED, _LEAST_WRITER = 0.5, 0.3, 0.75
# What a row's `prob` is multiplied by, for a doubt that no model measures
_SHARED_TOPIC, _UNRESOLVED, _LOST_ARGUMENT, _NO_SUBJECT = 0.85, 0.6, 0.6, 0.5
_LISTED = 0.9  # a list of results is paired by the order of its words, and not by a model


class Cells:
    """`prob` is the product of the probabilities of its core arguments, and of the doubts above."""

    def __init__(self, passage: Passage, scene: Scene, predicate: int) -> None:
        self.passage, self.scene, self.predicate = passage, scene, predicate
        self.chunk = scene.chunks[predicate]
        self.texts: dict[str, str] = {}
        self.roles: dict[str, list[Role]] = {}
        self.prob = 1.0
        self._taken: set[int] = set()
        self._clauses: set[int] = set()  # its conditions, causes, purposes and times

    def add_roles(self, skipped: range) -> None:
        """All but those of the bunsetsu in `skipped`. After this, `prob` is final."""
        scene, predicate = self.scene, self.predicate
        self._taken.update(skipped)
        self._taken.add(scene.idiom(predicate))
        for role in self.passage.roles(scene, predicate):
            if self._is_shown(role):
                self._taken.add(role.own)
                for name in self._cells_of(role):
                    self.roles.setdefault(name, []).append(role)
        if skipped:
            self.prob = _LISTED
            return
        self._settle_subject()
        for name in ("subject", "object", "target"):
            if name in self.roles:
                self.prob *= self._sureness(self.roles[name][-1])
        for dependent in scene.dependents[predicate]:
            if scene.chunks[dependent].case in ("ガ", "ヲ") and dependent not in self._taken:
                self.prob *= _LOST_ARGUMENT

    def _sureness(self, role: Role) -> float:
        scene, prob = self.scene, role.prob
        if role.own >= 0 and self._is_on_arc(role.own, role.case):
            prob = (role.identity + prob) / 2  # the tree is a second witness
        return prob * _UNRESOLVED if scene.has_past and "pronoun" in role.classes() else prob

    def _is_on_arc(self, number: int, case: str) -> bool:
        scene = self.scene
        return scene.chunks[number].case == case and scene.governors[number] == self.predicate

    def _is_shown(self, role: Role) -> bool:
        scene, chunk = self.scene, self.chunk
        if role.own >= 0:
            owner = scene.owners[role.own]
            if scene.chunks[owner].link in _CELL_OF_LINK:
                self._clauses.add(owner)
                self._taken.add(role.own)
            least = _LEAST_CORE if role.case in _CORE else _LEAST_MARKED
            return role.prob >= least and role.own not in self._taken
        if role.word == WRITER:  # who does not bind, or beg, or quote themself
            is_own_wish = "wishing" in scene.words[scene.written(self.predicate)]
            is_apart = chunk.mood == "rule" or (chunk.mood == "wish" and not is_own_wish)
            is_apart = is_apart or scene.is_quoted(self.predicate)
            return role.case == "ガ" and role.prob >= _LEAST_WRITER and not is_apart
        return role.case in _CORE and role.prob >= LEAST_UNSAID

    def _settle_subject(self) -> None:
        scene, predicate, chunk = self.scene, self.predicate, self.chunk
        subjects = self.roles.get("subject")
        if subjects and subjects[-1].own >= 0:
            return
        topic = shared_topic(scene, predicate, "object" in self.roles)
        if topic >= 0 and topic not in self._taken:
            self.roles["subject"] = [self.passage.role_of(scene, "ガ", _SHARED_TOPIC, topic)]
            self._taken.add(topic)
        elif subjects or scene.is_aside or chunk.mood in ("wish", "rule"):
            return
        elif scene.governors[predicate] >= 0:
            self.prob *= _NO_SUBJECT if scene.has_past or scene.has_subject else 1.0
        elif scene.has_past and chunk.features.isdisjoint(("negative", "potential")):
            self.prob *= _NO_SUBJECT

    def _cells_of(self, role: Role) -> tuple[str, ...]:
        """A name that is not one of CELLS is a case, which goes into `others`."""
        case, classes, scene = role.case, role.classes(), self.scene
        if case == "ガ" or case == "ヲ":
            is_sum = case == "ヲ" and "amount" in classes
            return (_CELL_OF_CASE[case], "amount") if is_sum else (_CELL_OF_CASE[case],)
        if case == "外の関係" or case == "トイウ" or "aside" in classes:
            return ()
        is_result = case == "ト" and "light" in scene.classes(self.predicate)
        if "amount" in classes and (is_result or case in ("ニ", "デ", "マデ", "時間")):
            return ("amount",)
        if "time" in classes and case in ("ニ", "ニオイテ"):
            return ("time",)
        if "time" in classes and case in _SPANS:
            return (_SPANS[case],)
        if case == "ニヨッテ" and role.scene is scene and self._cites(role.own):
            return ()
        if role.lemma() == "場合":
            return ("condition",)
        if "cause" in classes and (case == "デ" or role.lemma() in ("ため", "為")):
            return ("cause",)
        if case == "デ" or case == "ニオイテ":
            if "pronoun" in classes or role.lemma() == "ところ":
                return ()
            return ("place",) if "place" in classes else (case,)
        if "place" in classes and case == "ニ" and "locating" in scene.classes(self.predicate):
            return ("target", "place")
        if case in ("ニヨッテ", "ニトモナッテ") and "means" not in classes:
            return (case,) if "passive" in self.chunk.features else ("cause",)
        return (_CELL_OF_CASE.get(case, case),)

    def _cites(self, number: int) -> bool:
        """Whether it, or its last conjunct, stands before によると."""
        chunks = self.scene.chunks
        while chunks[number].type == "P" and chunks[number].head > number:
            number = chunks[number].head
        return self.scene.text.startswith(("よると", "よれば"), chunks[number].end)

    def add_texts(self) -> None:
        scene, predicate = self.scene, self.predicate
        self._clauses.update(shared_conditions(scene, predicate))
        for name, roles in self.roles.items():
            if name == "amount" and roles[-1].case == "ヲ":  # the object has the whole phrase
                self._add(name, roles[-1].lemma())
            elif name == "amount":
                self._add(
                    name,
                    "、".join(
                        [role.name(scene, predicate) for role in outermost(scene, predicate, roles)]
                    ),
                )
            elif name in _SPANS.values():
                self._add("time", phrases(scene, predicate, roles) + name, " ")
            elif name in CELLS:
                self._add(name, phrases(scene, predicate, roles))
            else:
                self._add("others", f"{name}:{phrases(scene, predicate, roles)}", "; ")
        for number in scene.dependents[predicate]:
            if scene.chunks[number].link in _CELL_OF_LINK:
                self._clauses.add(number)
            elif is_exception(scene, number):
                self._clauses.add(scene.owners[number - 1])
            elif number not in self._taken:
                self._add_modifier(number)
        for number in sorted(self._clauses):
            self._add_clause(number)
        self._add_source()

    def _add(self, name: str, text: str, separator: str = "、") -> None:
        earlier = self.texts.get(name)
        if text:
            self.texts[name] = excerpt_of(earlier + separator + text if earlier else text)

    def _add_clause(self, number: int) -> None:
        scene = self.scene
        name, text = _CELL_OF_LINK[scene.chunks[number].link or ""], scene.clause(number)
        after = scene.lasts[number] + 1
        if scene.is_particle(after) or is_exception(scene, after):
            text += scene.written(after)
        classes = scene.words[text[-_LONGEST_MANNER:]]
        if not ("aside" in classes or (name == "time" and "sequel" in classes)):
            self._add("content" if "aim" in classes else name, text)

    def _add_modifier(self, number: int) -> None:
        """A dependent that is no argument."""
        scene = self.scene
        chunk, classes = scene.chunks[number], scene.classes(number)
        if chunk.is_predicate and chunk.link != "nominal":
            text = scene.clause(number) if is_manner(scene, number) else ""
            if len(text) <= _LONGEST_MANNER:
                self._add("degree" if "degree" in classes else "manner", text)
        elif chunk.type != "D" or chunk.case or "aside" in classes:
            return
        elif "degree" in classes:
            self._add("degree", scene.clause(number))
        elif "amount" in classes and not scene.ending(number):
            self._add("amount", scene.name(number))
        elif "time" in classes and scene.ending(number) in ("", "は", "に", "も"):
            self._add("time", scene.phrase(number))
        elif (
            "cause" in classes
            and scene.ending(number) in ("", "に", "か")
            and scene.dependents[number]
        ):
            self._add("cause", scene.phrase(number))
        elif chunk.dep == "advmod":
            self._add("manner", scene.clause(number))

    def _add_source(self) -> None:
        scene, chunk = self.scene, self.chunk
        if chunk.source is not None:
            source: Role | None = self.passage.role_of(scene, "", 1.0, chunk.source)
        else:
            source = self.passage.speaker(scene, self.predicate) if chunk.mood != "fact" else None
        if source is not None and source.prob >= LEAST_UNSAID:
            self._add("source", source.phrase(scene, -1))
