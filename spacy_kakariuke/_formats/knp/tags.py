"""The tags on a base phrase of KNP's: representative forms, a predicate's features, and its cases.

Cases are written both as the corpora give them, in `<rel>` tags, and as KNP itself does.
"""

import re
from collections.abc import Sequence

from ..._document.sentence import Argument, Chunk, Sentence
from .juman import JumanPhrase, JumanWord

_TAG_SAFE = str.maketrans('"<>\\', "＂＜＞＼")
_SLOT_SAFE = str.maketrans("/;:", "／；：")
_OF_FEATURE = {
    "negative": "<否定表現>",
    "past": "<時制:過去><時制-過去>",  # as KWJA and as KNP 4 spell it
    "polite": "<敬語:丁寧表現>",
    "potential": "<可能表現>",
}
_VOICES = {"causative": "使役", "passive": "受動"}
_CASE_OF_PARTICLE = {
    "が": "ガ", "を": "ヲ", "に": "ニ", "と": "ト", "で": "デ", "へ": "ヘ", "の": "ノ",
    "から": "カラ", "より": "ヨリ", "まで": "マデ", "は": "未", "も": "未",
}  # fmt: skip
_KIND_OF_PART = {"動詞": "動", "形容詞": "形", "判定詞": "判"}
_NOT_CONTENT = ("助詞", "助動詞", "判定詞", "特殊")


def tag_safe(text: str) -> str:
    return "".join(text.split()).translate(_TAG_SAFE) or "＿"


def id_of(name: str) -> str:
    return tag_safe(name).replace("/", "／").replace(";", "；")


def _kind(sentence: Sentence, number: int, phrase: JumanPhrase, has_cases: bool) -> str | None:
    """KNP's 動, 形 or 判 for a predicate. If arguments were not looked for, its words decide."""
    kinds = [_KIND_OF_PART[w.part] for w in phrase.words[phrase.root :] if w.part in _KIND_OF_PART]
    root = phrase.words[phrase.root]
    of_noun = "動" if root.subpart == "サ変名詞" else "判"
    if sentence.has_arguments:
        return [*kinds, of_noun][0] if sentence.chunks[number].is_predicate else None
    if kinds:
        return kinds[0]
    ends_clause = sentence.chunks[number].head < 0 or (
        has_cases and phrase.words[-1].subpart == "読点" and _last_word(phrase).part != "助詞"
    )
    return (
        of_noun
        if ends_clause and (root.part == "名詞" or root.subpart.startswith("名詞性"))
        else None
    )


def _along_arcs(chunks: Sequence[Chunk]) -> list[list[Argument]]:
    found: list[list[Argument]] = [[] for _ in chunks]
    for number, chunk in enumerate(chunks):
        if chunk.case and chunk.head >= 0:
            found[chunk.head].append(Argument(chunk.case, number))
        elif chunk.gap and chunk.head >= 0:
            found[number].append(Argument(chunk.gap, chunk.head))
    return found


def _arguments(sentence: Sentence) -> list[list[Argument]]:
    """An arc's case that is not among the arguments that were found stays, as an alternative.

    It comes first, since a reader gives an arc the first case that joins its two ends.
    """
    found = _along_arcs(sentence.chunks)
    for number, chunk in enumerate(sentence.chunks if sentence.has_arguments else ()):
        own = {(argument.case, argument.answers[0]): argument for argument in chunk.arguments}
        on_arcs = [
            own.pop((arc.case, arc.answers[0]), arc._replace(is_required=False))
            for arc in found[number]
        ]
        found[number] = [*on_arcs, *own.values()]
    return found


def _last_word(phrase: JumanPhrase) -> JumanWord:
    return next((word for word in phrase.words[::-1] if word.part != "特殊"), phrase.words[-1])


class Tags:
    """Of one sentence, in which each bunsetsu is one base phrase."""

    def __init__(self, sentence: Sentence, name: str, phrases: Sequence[JumanPhrase]) -> None:
        self._sentence, self._phrases, self._id = sentence, phrases, id_of(name)
        self._arguments = _arguments(sentence)
        self._targets = [tag_safe(phrase.words[phrase.root].surface) for phrase in phrases]
        self.kinds = [
            _kind(sentence, number, phrase, bool(self._arguments[number]))
            for number, phrase in enumerate(phrases)
        ]
        self._entities: dict[str, int] = {}  # those outside the text; a base phrase is its own
        self._gaps: dict[int, str] = {}
        for chunk in sentence.chunks:
            if chunk.gap:
                self._gaps[chunk.head] = self._gaps.get(chunk.head, "") + f"<解析連格:{chunk.gap}>"

    def content(self, number: int) -> range:
        """The words that its representative form is made of."""
        words, _, root = self._phrases[number]
        first, last = root, root
        while first and words[first - 1].part not in _NOT_CONTENT:
            first -= 1
        while last + 1 < len(words) and words[last + 1].subpart.startswith("名詞性"):
            last += 1
        return range(first, last + 1)

    def _representative(self, number: int) -> str:
        words = self._phrases[number].words
        return tag_safe("+".join(words[index].representative for index in self.content(number)))

    def _arc(self, number: int) -> str:
        """How it depends on its head, by its own form."""
        chunk, phrase = self._sentence.chunks[number], self._phrases[number]
        last, is_predicate = _last_word(phrase), self.kinds[number]
        if chunk.head < 0:
            return "文末"
        if chunk.gap or (is_predicate and chunk.dep in ("acl", "amod")):
            return "連格"
        if last.part == "助詞" and last.surface in _CASE_OF_PARTICLE and not is_predicate:
            return f"{_CASE_OF_PARTICLE[last.surface]}格"
        return "連体" if chunk.dep in ("nmod", "det", "amod") else "連用"

    def of_bunsetsu(self, number: int) -> str:
        chunk, phrase, kind = (
            self._sentence.chunks[number],
            self._phrases[number],
            self.kinds[number],
        )
        root = phrase.words[phrase.root]
        tags = ["<文頭>"] * (number == 0) + ["<文末>"] * (chunk.head < 0)
        if kind == "判" or (not kind and root.part in ("名詞", "接尾辞", "指示詞", "未定義語")):
            tags.append("<体言>")
        if kind:
            tags.append(f"<用言:{kind}>")
            tags += [tag for name, tag in _OF_FEATURE.items() if name in chunk.features]
            tags += ["<時制:非過去>"] * ("past" not in chunk.features)
            if voices := [voice for name, voice in _VOICES.items() if name in chunk.features]:
                tags.append(f"<態:{'&'.join(voices)}>")
        return (
            f"{''.join(tags)}<係:{self._arc(number)}><正規化代表表記:{self._representative(number)}>"
            f"<主辞代表表記:{tag_safe(root.representative)}>"
        )

    def of_base_phrase(self, number: int, of_bunsetsu: str) -> str:
        chunk, kind = self._sentence.chunks[number], self.kinds[number]
        tags = [self._rels(number), of_bunsetsu]
        if kind:
            name = self._representative(number)
            end = (
                "連体修飾"
                if self._arc(number) == "連格"
                else "補文"
                if chunk.dep == "ccomp"
                else ""
            )
            tags += [
                f"<用言代表表記:{name}><標準用言代表表記:{name}>",
                "<動態述語>" if kind == "動" else "<状態述語>",
                f"<節-主辞><節-区切{':' * bool(end)}{end}>",
                self._analyses(number, f"{name.replace(':', '：')}:{kind}0"),
            ]
        tags += [f"<解析格:{chunk.case}>" if chunk.case else "", self._gaps.get(number, "")]
        return "".join(tags)

    def _rels(self, number: int) -> str:
        tags, seen = [], set()
        for case, filler, outside, _, is_required, *_ in self._arguments[number]:
            mode = ' mode="？"' if not is_required else ' mode="AND"' if case in seen else ""
            seen |= {case} if is_required else set()
            target = (
                f'target="{tag_safe(outside or "")}"'
                if filler is None
                else f'target="{self._targets[filler]}" sid="{self._id}" id="{filler}"'
            )
            tags.append(f'<rel type="{case}"{mode} {target}/>')
        return "".join(tags)

    def _flag(self, number: int, filler: int) -> str:
        """C for a case that its particle states, N for one that is hidden, O for one with no arc."""
        chunks = self._sentence.chunks
        if chunks[filler].head == number:
            is_stated = re.fullmatch("[^未]+格", self._arc(filler)) and not chunks[filler].gap
            return "C" if is_stated else "N"
        return "N" if chunks[number].head == filler else "O"

    def _analyses(self, number: int, frame: str) -> str:
        """格解析結果 cannot hold what is outside the text. 述語項構造 can, and numbers entities."""
        inside, whole = [], []
        for case, filler, outside, _, is_required, *_ in self._arguments[number]:
            if is_required and filler is None:
                name = tag_safe(outside or "").translate(_SLOT_SAFE)
                entity = self._entities.setdefault(name, len(self._phrases) + len(self._entities))
                whole.append(f"{case}/E/{name}/0/-1/{entity}")
            elif is_required and filler is not None:
                word = self._targets[filler].translate(_SLOT_SAFE)
                slot = f"{case}/{self._flag(number, filler)}/{word}"
                inside.append(f"{slot}/{filler}/0/{self._id}")
                whole.append(f"{slot}/0/{filler}/{filler}")
        tag = f"<格解析結果:{frame}{':' * bool(inside)}{';'.join(inside)}>"
        return tag + (f"<述語項構造:{frame}:{';'.join(whole)}>" if len(whole) > len(inside) else "")
