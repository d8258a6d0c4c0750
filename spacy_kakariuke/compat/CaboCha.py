"""A stand-in for CaboCha's Python module, with the same classes, members and constants.

Tokens and their features are MeCab's, and the tree is ours. It needs the extra `ipadic`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from .. import __version__
from .._compat.cabocha.analyzer import Analyzer
from .._compat.cabocha.features import features_of
from .._compat.cabocha.flags import read_flags
from .._compat.cabocha.layers import LayerReader, write_layer
from .._compat.cabocha.parts import Chunk, Token
from .._formats.cabocha.lattice import lattice_tokens, positions_of, score_of
from .._formats.mecab import MecabSentence
from ..errors import InputError, KakariukeError

VERSION = __version__
EUC_JP, CP932, UTF8, ASCII = range(4)
IPA, JUMAN, UNIDIC = range(3)
FORMAT_TREE, FORMAT_LATTICE, FORMAT_TREE_LATTICE, FORMAT_XML, FORMAT_CONLL, FORMAT_NONE = range(6)
INPUT_RAW_SENTENCE, INPUT_POS, INPUT_CHUNK, INPUT_SELECTION, INPUT_DEP = range(5)
OUTPUT_RAW_SENTENCE, OUTPUT_POS, OUTPUT_CHUNK, OUTPUT_SELECTION, OUTPUT_DEP = range(5)
TRAIN_NE, TRAIN_CHUNK, TRAIN_DEP = range(3)
# CaboCha has each of those under the name of its C interface too.
_CONSTANTS = {name: value for name, value in globals().items() if type(value) is int}
_CONSTANTS |= {f"CABOCHA_{name}": value for name, value in _CONSTANTS.items()}
globals().update(_CONSTANTS)

__all__ = ["VERSION", "Chunk", "Parser", "Parser_version", "Token", "Tree", "getLastError"]
__all__ += _CONSTANTS
_POSSETS = ("IPA", "JUMAN", "UNIDIC")
_last_error = ""


def _remembered(message: str) -> str:
    global _last_error
    _last_error = message
    return message


@contextmanager
def _as_cabochas_error() -> Iterator[None]:
    try:
        yield
    except KakariukeError as error:
        raise RuntimeError(_remembered(str(error))) from error


def getLastError() -> str:
    """Why a `Parser` last could not be made or could not parse; or an empty string."""
    return _last_error


class Tree:
    """A sentence, as far as it has been analysed. Unlike CaboCha's, it outlives the next parse."""

    def __init__(self) -> None:
        self._charset, self._posset, self._output_layer, self._error = UTF8, IPA, OUTPUT_DEP, ""
        self.clear()

    def _hold(self, sentence: MecabSentence, layer: int, is_given: bool = False) -> None:
        """A lattice that is given keeps all that it says, whatever its layer."""
        self._sentence, self._layer = sentence, layer
        self._shown_layer = OUTPUT_DEP if is_given and layer >= INPUT_CHUNK else layer
        self._chunks: list[Chunk] = []
        self._tokens: list[Token] = []
        for number, tokens in enumerate(lattice_tokens(sentence)):
            own = None
            if layer >= OUTPUT_CHUNK:
                own = Chunk(
                    sentence.chunks[number].head,
                    *positions_of(sentence, number),
                    len(tokens),
                    len(self._tokens),
                    score_of(sentence, number),
                    partial(features_of, sentence, number),
                )
                self._chunks.append(own)
            self._tokens += [
                Token(
                    token.surface,
                    token.features,
                    token.entity,
                    None if index else own,
                    token.feature_list,
                )
                for index, token in enumerate(tokens)
            ]

    def set_sentence(self, sentence: str, length: int | None = None) -> None:
        """Hold a text for `Parser.parse`.

        Args:
            sentence: The text.
            length: How many of its bytes, in UTF-8, to keep. By default it keeps all.
        """
        text = sentence if length is None else sentence.encode()[:length].decode(errors="ignore")
        self._hold(MecabSentence(text, []), INPUT_RAW_SENTENCE)

    def sentence(self) -> str:
        """Its text. Once it has tokens, that is their surfaces with no spaces between."""
        return "".join(token.surface for token in self._tokens) or self._sentence.text

    def sentence_size(self) -> int:
        """The length of its text in bytes of UTF-8."""
        return len(self.sentence().encode())

    def read(self, input: str, input_layer: int) -> bool:
        """Read one sentence.

        Args:
            input: Raw text, MeCab's output or a lattice.
            input_layer: The `INPUT_` constant that says which it is.

        Returns:
            Whether it could be read. If not, as when a link is out of range, `what` says why.
        """
        self.clear()
        if input_layer == INPUT_RAW_SENTENCE:
            self.set_sentence(input)
            return True
        reader = LayerReader(input_layer, _POSSETS[self._posset])
        try:
            ended = filter(None, map(reader.read, input.replace("\r\n", "\n").split("\n")))
            sentence = next(ended, None) or reader.finish() or self._sentence
            self._hold(sentence, input_layer, is_given=True)
        except InputError as error:
            self._error = str(error)
            return False
        return True

    def toString(self, output_format: int) -> str:
        """Write the sentence.

        Args:
            output_format: A `FORMAT_` constant.

        Returns:
            Its text in that format.

        Raises:
            RuntimeError: There is no such format.
        """
        if output_format not in range(FORMAT_NONE + 1):
            raise RuntimeError(f"unknown format: {output_format!r}")
        return write_layer(
            self._sentence, output_format, min(self._shown_layer, self._output_layer)
        )

    def chunk(self, i: int) -> Chunk:
        """Get one of its bunsetsu.

        Args:
            i: The number of the bunsetsu, from 0.

        Returns:
            The bunsetsu.

        Raises:
            IndexError: There is no such one.
        """
        return self._chunks[i]

    def token(self, i: int) -> Token:
        """Get one of its tokens.

        Args:
            i: The number of the token, from 0.

        Returns:
            The token.

        Raises:
            IndexError: There is no such one.
        """
        return self._tokens[i]

    def chunk_size(self) -> int:
        """How many bunsetsu it has."""
        return len(self._chunks)

    def token_size(self) -> int:
        """How many tokens it has."""
        return len(self._tokens)

    size = token_size

    def empty(self) -> bool:
        """Whether it has no tokens."""
        return not self._tokens

    def clear(self) -> None:
        """Forget the sentence."""
        self.set_sentence("")

    def clear_chunk(self) -> None:
        """Forget the bunsetsu, and keep the tokens."""
        self._hold(self._sentence, min(self._layer, OUTPUT_POS))

    def charset(self) -> int:
        """`UTF8` unless it was set. It has no effect, since Python's strings are Unicode."""
        return self._charset

    def set_charset(self, charset: int) -> None:
        """Set what `charset` returns.

        Args:
            charset: `EUC_JP`, `CP932`, `UTF8` or `ASCII`.
        """
        self._charset = charset

    def posset(self) -> int:
        """`IPA`, `JUMAN` or `UNIDIC`."""
        return self._posset

    def set_posset(self, posset: int) -> None:
        """Say whose features `read` will be given.

        Args:
            posset: `IPA`, `JUMAN` or `UNIDIC`.
        """
        self._posset = posset

    def output_layer(self) -> int:
        """The last `OUTPUT_` layer that the lattice shows."""
        return self._output_layer

    def set_output_layer(self, output_layer: int) -> None:
        """Set the last layer that the lattice shows.

        Args:
            output_layer: An `OUTPUT_` constant.
        """
        self._output_layer = output_layer

    def what(self) -> str:
        """Why `read` last failed."""
        return self._error


class Parser:
    """Parses one sentence at a time.

    Args:
        arg: The flags of `kakariuke cabocha`, such as `"-f1 -d /path/to/neologd"`.

    Raises:
        RuntimeError: A flag cannot be honoured, or MeCab or its dictionary is missing.
    """

    def __init__(self, arg: str = "") -> None:
        with _as_cabochas_error():
            self._flags = read_flags(arg.split())
            self._analyzer = Analyzer(self._flags)

    def parse(self, input: str | Tree) -> Tree:
        """Parse a sentence.

        Args:
            input: A string at the input layer of the flags; or a Tree, which is filled in.

        Returns:
            The Tree.

        Raises:
            RuntimeError: The input is malformed or too long.
            TypeError: The input is neither a string nor a Tree.
        """
        if not isinstance(input, str | Tree):
            raise TypeError(f"parse takes a string or a Tree, not {type(input).__name__}")
        tree = input if isinstance(input, Tree) else Tree()
        tree.set_posset(_POSSETS.index(self._flags.posset))
        tree.set_output_layer(self._flags.output_layer)
        if isinstance(input, str) and not tree.read(input, self._flags.input_layer):
            raise RuntimeError(_remembered(f"format error: {tree.what()}"))
        with _as_cabochas_error():
            if tree._layer == INPUT_RAW_SENTENCE:
                (parsed,) = self._analyzer.of_texts([tree._sentence.text])
            else:
                (parsed,) = self._analyzer.of_tokens([tree._sentence], tree._layer)
        tree._hold(parsed, self._flags.output_layer)
        return tree

    def parseToString(self, input: str) -> str:
        """Parse a sentence and write it.

        Args:
            input: A string at the input layer of the flags.

        Returns:
            The text that the command would print.

        Raises:
            RuntimeError: The input is malformed or too long.
        """
        return self.parse(input).toString(self._flags.style)

    def what(self) -> str:
        """Always empty, since every failure raises."""
        return ""

    @staticmethod
    def version() -> str:
        """This package's version."""
        return VERSION


Parser_version = Parser.version
