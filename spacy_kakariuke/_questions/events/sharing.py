"""What a sentence says once for several of its clauses: their topic, and their conditions."""

from ..scenes.scene import Scene

_MOST_CLAUSES = 30  # that are searched on either side, so that the work stays linear


def _later_clauses(scene: Scene, number: int) -> list[int]:
    """Those that it is joined to by and, or then, in order."""
    found: list[int] = []
    while scene.chunks[number].link in ("and", "then") and len(found) < _MOST_CLAUSES:
        number = scene.governors[number]
        if number < 0 or not scene.chunks[number].is_predicate:
            break
        found.append(number)
    return found


def _earlier_clauses(scene: Scene, number: int) -> list[int]:
    """Those that are joined to it, the nearest first."""
    found = [number]
    for clause in found:
        if len(found) < _MOST_CLAUSES:
            joined = scene.dependents[clause][: -_MOST_CLAUSES - 1 : -1]
            found += [one for one in joined if scene.chunks[one].link in ("and", "then")]
    return found[1:]


def _is_topic_of_action(scene: Scene, topic: int, predicate: int) -> bool:
    chunk = scene.chunks[predicate]
    if "passive" in chunk.features or scene.ending(topic) != "は" or not scene.is_noun(topic):
        return False
    return any(one.case == "ガ" and one.bunsetsu == topic for one in chunk.arguments)


def shared_topic(scene: Scene, number: int, has_object: bool) -> int:
    """The は that may be the subject of a verb that has none, or -1.

    A duty is that of its sentence's first topic, even if the tree has put that in an inner clause.
    """
    chunks = scene.chunks
    if "passive" in chunks[number].features:
        return -1
    for topic in scene.dependents[number]:  # the scorer often misses that of 移転する予定だ
        is_carried = chunks[topic].head > number and chunks[topic].case in (None, "ガ")
        is_noun = is_carried and scene.is_noun(topic) and not scene.is_particle(topic)
        if is_noun and scene.ending(topic) == "は" and "time" not in scene.classes(topic):
            return topic
    if chunks[number].mood == "rule":
        for topic in range(min(number, _MOST_CLAUSES)):
            is_plain = scene.owners[topic] == topic and scene.is_noun(topic)
            is_plain = is_plain and not scene.is_particle(topic)
            if is_plain and scene.ending(topic) == "は" and chunks[topic].case != "時間":
                is_main = has_object and scene.text[chunks[topic].end - 1] in "、，"
                if is_main or _is_topic_of_action(scene, topic, scene.governors[topic]):
                    return topic
                break
    for clause in _later_clauses(scene, number):
        for argument in chunks[clause].arguments:
            topic = number if argument.bunsetsu is None else argument.bunsetsu
            if topic < number and _is_topic_of_action(scene, topic, clause):
                return topic
    return -1


def shared_conditions(scene: Scene, number: int) -> list[int]:
    """In 〜ときは、Aし、Bしなければならない, the condition hangs on one verb and holds for both."""
    chunks, mood = scene.chunks, scene.chunks[number].mood

    def conditions(clauses: list[int]) -> list[int]:
        return [
            one
            for clause in clauses
            if chunks[clause].mood == mood
            for one in scene.dependents[clause][:_MOST_CLAUSES]
            if one < number and chunks[one].link == "condition"
        ]

    found = conditions(_later_clauses(scene, number))
    if mood == "rule" and not found and not conditions([number]):
        found = conditions(_earlier_clauses(scene, number))[:1]
    return found
