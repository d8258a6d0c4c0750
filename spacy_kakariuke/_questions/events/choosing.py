"""Which predicates state an event of their own, and which only help to word another."""

from ..scenes.roles import WRITER
from ..scenes.scene import NAMES, Scene, inflects

_PARTICIPANTS = (
    "subject",
    "object",
    "target",
    "content",
    "place",
    "amount",
    "condition",
    "cause",
    "others",
)
_JOINING = ("and", "then", "apart", "cause")
_ASKED = ("rule", "wish")


def is_manner(scene: Scene, number: int) -> bool:
    """Whether it only tells how: 静かに, 遅滞なく, the 狙って of 閑散期を狙って利用したい."""
    chunk = scene.chunks[number]
    if chunk.link == "manner":
        return True
    if chunk.link not in ("and", "then"):
        return False
    text = scene.text[chunk.start : chunk.end]
    if text.startswith(("なく", "無く")) and not text.startswith("て", 2) and number:
        return scene.is_noun(number - 1) and not scene.ending(number - 1)
    if "setting" in scene.classes(number) and (chunk.mood == "rule" or "て" in text[-2:]):
        return True
    last = text.rstrip("、，")[-1:] if chunk.mood == "rule" else text[-1]
    return chunk.link == "then" and chunk.mood in _ASKED and last in "てでに"


def is_exception(scene: Scene, number: int) -> bool:
    """Whether it is the 除き of 故障した場合を除き, which belongs to that condition."""
    if not 0 < number < len(scene.chunks) or scene.governors[number] < 0:
        return False
    is_after_condition = scene.chunks[scene.owners[number - 1]].link in ("condition", "when")
    return is_after_condition and "excepting" in scene.classes(number)


def is_citation(scene: Scene) -> bool:
    """Whether the sentence is only a title, perhaps after its source: 朝刊『工場が完成』。"""
    if not scene.text.endswith("』。"):
        return False
    before = (chunk for chunk in scene.chunks if chunk.end <= scene.text.find("『"))
    return not any(chunk.is_predicate or chunk.case == "ガ" for chunk in before)


def _is_stated(scene: Scene, number: int) -> bool:
    """Whether the sentence or someone in it says it, and it does not only describe a noun."""
    chunks, is_duty = scene.chunks, scene.chunks[number].mood == "rule"
    while (governor := scene.governors[number]) >= 0:
        link = chunks[number].link
        if link == "relative" or link == "nominal" or not chunks[number].is_predicate:
            return False
        is_cited = link == "quote" and chunks[governor].mood != "rule"
        if is_duty and link not in _JOINING and not is_cited:
            return False  # 収容する必要があると認めるときは
        number = governor
    return True


def heads_a_clause(scene: Scene, number: int) -> bool:
    chunk, governor = scene.chunks[number], scene.governors[number]
    if chunk.link == "relative":  # only one that tells what a name did: B社を買収したA社
        is_deed = "past" in chunk.features and chunk.gap == "ガ"
        return is_deed and scene.labels[governor] in NAMES and bool(scene.dependents[number])
    if chunk.link == "source" or is_manner(scene, number) or not _is_stated(scene, number):
        return False
    if chunk.case == "デ" and scene.ending(number).endswith("で") and chunk.link != "cause":
        return False  # 台風の影響で
    return not (is_exception(scene, number) or "heading" in scene.words[scene.written(number)])


def says_something(scene: Scene, number: int, texts: dict[str, str]) -> bool:
    """`texts` are the cells of its row."""
    classes, chunk = scene.classes(number), scene.chunks[number]
    filled = [name for name in _PARTICIPANTS if name in texts]
    if "thinking" in classes and texts.get("subject", WRITER) == WRITER:
        return False
    if "light" in classes and chunk.expression == chunk.lemma:
        is_denied = "negative" in chunk.features and bool(filled)  # 増税はしない
        return is_denied or "object" in texts or len({*filled} - {"others"}) > 1
    if "pronoun" in classes:
        return False
    return bool(filled) if inflects(scene.norm(number)) else "subject" in texts
