"""The two stand-ins, each of which answers a sentence as soon as its last line has come.

A client waits for EOS, so a sentence that fails is answered too, with the error before its EOS.
"""

import re
from argparse import Namespace

from ..._document.meaning.content import describe
from ..._document.sentence import Document, Sentence
from ..._engine.analysis import Place
from ..._engine.engine import make_engine
from ..._engine.plan import make_plan
from ..._engine.stage import LOOK_BACK, LOOK_BACK_CHARACTERS
from ..._formats.cabocha.drawing import write_tree
from ..._formats.knp.writer import KnpWriter, safe_id
from ..._formats.mecab import Mecab, lay_over
from ...errors import InputError
from .juman import is_comment, read_juman, write_juman

_ID = re.compile(r"# ?S-ID: ?(\S*)")
_SENTENCE_NUMBER = re.compile(r"-?\d+$")


def _decoded(line: bytes) -> str:
    try:
        return line.decode().removeprefix("\ufeff").removesuffix("\n").removesuffix("\r")
    except UnicodeDecodeError:
        raise InputError("the input must be in UTF-8") from None


class Jumanpp:
    """A line that begins with `# ` is a comment on the next one."""

    failure = "# ERROR: {}\nEOS\n"

    def __init__(self) -> None:
        self._mecab = Mecab("JUMAN")

    def ends_sentence(self, line: bytes) -> bool:
        return not line.startswith(b"# ")

    def answer(self, lines: list[bytes]) -> str:
        *comments, text = map(_decoded, lines)
        return "".join(f"{line}\n" for line in comments) + write_juman(text, self._mecab)


class Knp:
    """With `-anaphora`, sentences are of one text while their ids differ only in the last number."""

    failure = ";; {}\nEOS\n"

    def __init__(self, flags: Namespace) -> None:
        layers = {
            "arguments": flags.anaphora or not flags.dpnd,
            "context": flags.anaphora,
            "base_phrases": True,
            "entities": True,
        }
        wanted = {name: True for name, is_on in layers.items() if is_on and flags.tab}
        self._engine = make_engine(make_plan({"split_sentences": False, **wanted}))
        self._is_drawn, self._count = not flags.tab, 0
        self._earlier: list[Sentence] = []

    def ends_sentence(self, line: bytes) -> bool:
        return line.rstrip() == b"EOS"

    def _remembered(self, id: str) -> list[Sentence]:
        earlier = self._earlier[-LOOK_BACK:] if self._engine.looks_back else []
        if not earlier or _SENTENCE_NUMBER.sub("", earlier[-1].id) != _SENTENCE_NUMBER.sub("", id):
            return []
        is_repeated = any(one.id == id for one in earlier)  # a new text, whose ids start again
        start = earlier[-1].offset - LOOK_BACK_CHARACTERS
        return [one for one in earlier if not is_repeated and one.offset + len(one.text) >= start]

    def _parse(self, text: str, earlier: list[Sentence]) -> Sentence:
        offsets = [one.offset for one in earlier]
        offsets.append(earlier[-1].offset + len(earlier[-1].text) if earlier else 0)
        documents = self._engine.documents(
            [*(one.text for one in earlier), text],
            places=[Place(number, 0, offset) for number, offset in enumerate(offsets)],
            with_morphemes=True,
            whole=True,
        )
        (sentence,) = documents[-1].sentences
        describe(sentence)
        return sentence

    def answer(self, lines: list[bytes]) -> str:
        self._count += 1
        body, comment = [line for line in map(_decoded, lines[:-1]) if line.strip(" \t")], ""
        while body and is_comment(body[0]):
            line = body.pop(0)
            comment = comment if _ID.match(comment) and not _ID.match(line) else line
        named = _ID.match(comment)
        id = (named and named[1]) or str(self._count)
        text, tokens = read_juman(body)
        earlier = self._remembered(id)
        sentence = lay_over(self._parse(text, earlier), tokens, "JUMAN")
        sentence.id = id
        self._earlier = [*earlier, sentence]
        if self._is_drawn:
            return write_tree(sentence)
        writer = KnpWriter(Document([sentence], previous=Document(earlier)))
        remark = comment[named.end() if named else 1 :].strip()
        return writer.write(sentence, f"# S-ID:{safe_id(id)} {remark}".rstrip())
