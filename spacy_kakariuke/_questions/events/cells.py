"""Sort what surrounds one predicate into the cells of its row."""

from ..scenes.roles import Passage, Role, excerpt_of, phrases
from ..scenes.scene import Scene

CELLS = (
    "subject", "object", "target", "content", "time", "place", "amount", "degree", "manner",
    "condition", "cause", "purpose", "source", "others",
)  # fmt: skip
_CELL_OF_CASE = {
    "ガ": "subject", "ヲ": "object", "ニ": "target", "ヘ": "target", "ニタイシテ": "target",
    "ト": "content", "時間": "time",
}  # fmt: skip
_CELL_OF_LINK = {"condition": "condition", "cause": "cause", "purpose": "purpose", "when": "time"}
_CAUSAL_CASES = ("ニヨッテ", "ニトモナッテ")
# An argument that is less likely than this leaves its cell empty. An unsaid one is more often wrong
# than its probability says.
_LEAST_SAID, _LEAST_UNSAID = 0.5, 0.7


class Cells:
    """`prob` is the product of the probabilities of the arguments that are shown."""

    def __init__(self, passage: Passage, scene: Scene, predicate: int) -> None:
        self.passage, self.scene, self.predicate = passage, scene, predicate
        self.texts: dict[str, str] = {}
        self.roles: dict[str, list[Role]] = {}
        self.prob = 1.0
        self._taken: set[int] = {scene.idiom(predicate)}

    def fill(self, skipped: range = range(0)) -> None:
        """With all but the bunsetsu in `skipped`."""
        scene, predicate = self.scene, self.predicate
        self._taken.update(skipped)
        self._add_clauses()
        for role in self.passage.roles(scene, predicate):
            self._add_role(role)
        for dependent in scene.dependents[predicate]:
            if dependent not in self._taken:
                self._add_modifier(dependent)
        for name, roles in self.roles.items():
            if name in CELLS:
                self._add(name, phrases(scene, predicate, roles))
            else:
                self._add("others", f"{name}:{phrases(scene, predicate, roles)}", "; ")
        self._add_source()

    def _add(self, name: str, text: str, separator: str = "、") -> None:
        earlier = self.texts.get(name)
        self.texts[name] = excerpt_of(earlier + separator + text) if earlier else text

    def _add_clauses(self) -> None:
        scene = self.scene
        for number in self._shared_conditions():
            self._add("condition", scene.clause(number))
        for number in scene.dependents[self.predicate]:
            chunk = scene.chunks[number]
            if chunk.is_predicate and chunk.link in _CELL_OF_LINK:
                name, text = _CELL_OF_LINK[chunk.link], scene.clause(number)
                self._add("content" if text.endswith("よう") else name, text)
                self._taken.update(range(number, scene.last(number) + 1))

    def _shared_conditions(self) -> list[int]:
        """In 〜ときは、Aし、Bしなければならない, the condition hangs on one verb and holds for both."""
        scene, number = self.scene, self.predicate
        chunk, governor = scene.chunks[number], scene.governor(number)
        if chunk.link != "and" or governor < 0 or scene.chunks[governor].mood != chunk.mood:
            return []
        before = [one for one in scene.dependents[governor] if one < number]
        return [one for one in before if scene.chunks[one].link == "condition"]

    def _add_role(self, role: Role) -> None:
        least = _LEAST_SAID if role.own >= 0 else _LEAST_UNSAID
        if role.own in self._taken and role.own >= 0:
            return
        if role.prob < least or (role.own < 0 and role.case not in ("ガ", "ヲ", "ニ")):
            return
        names = self._cells_of(role)
        for name in names:
            self.roles.setdefault(name, []).append(role)
        if names and not (role.own >= 0 and self.scene.chunks[role.own].type == "P"):
            self.prob *= role.prob
        self._taken.add(role.own)

    def _cells_of(self, role: Role) -> tuple[str, ...]:
        """A name that is not one of CELLS is a case, which goes into `others`."""
        case, classes, scene = role.case, role.classes(), self.scene
        if case == "外の関係" or case == "トイウ":
            return ()
        if case == "ガ" or case == "ヲ":
            is_sum = case == "ヲ" and "amount" in classes
            return (_CELL_OF_CASE[case], "amount") if is_sum else (_CELL_OF_CASE[case],)
        if "amount" in classes and case in ("ニ", "ト", "デ", "時間"):
            return ("amount",)
        if "time" in classes and case in ("ニ", "ニオイテ"):
            return ("time",)
        if "cause" in classes and case == "デ":
            return ("cause",)
        if "place" in classes and case in ("デ", "ニオイテ"):
            return ("place",)
        if "place" in classes and case == "ニ" and "locating" in scene.classes(self.predicate):
            return ("target", "place")
        if case in _CAUSAL_CASES and "means" not in classes:
            is_passive = "passive" in scene.chunks[self.predicate].features
            return (case,) if is_passive else ("cause",)
        return (_CELL_OF_CASE.get(case, case),)

    def _add_modifier(self, number: int) -> None:
        """A dependent that is no argument."""
        scene = self.scene
        chunk, classes = scene.chunks[number], scene.classes(number)
        if chunk.type != "D" or chunk.case or "aside" in classes:
            return
        is_adverb = chunk.link == "manner" or (chunk.dep == "advmod" and not chunk.is_predicate)
        if "degree" in classes and (is_adverb or not chunk.is_predicate):
            self._add("degree", scene.clause(number))
        elif "amount" in classes and not scene.ending(number):
            self._add("amount", scene.phrase(number))
        elif "time" in classes and scene.ending(number) in ("", "は", "に", "も"):
            self._add("time", scene.phrase(number))
        elif is_adverb or is_without(scene, number):
            self._add("manner", scene.clause(number))

    def _add_source(self) -> None:
        scene, chunk = self.scene, self.scene.chunks[self.predicate]
        if chunk.source is not None:
            source: Role | None = self.passage.role_of(scene, "", 1.0, chunk.source)
        else:
            source = self.passage.speaker(scene, self.predicate) if chunk.mood != "fact" else None
        if source is not None and source.prob >= _LEAST_UNSAID:
            self.texts["source"] = source.phrase(scene, -1)


def is_without(scene: Scene, number: int) -> bool:
    """Whether it is the なく of 遅滞なく."""
    return (
        "negative" in scene.chunks[number].features
        and scene.norm(number) == "ある"
        and scene.governor(number) >= 0
        and number > 0
        and "without" in scene.classes(number - 1)
    )
