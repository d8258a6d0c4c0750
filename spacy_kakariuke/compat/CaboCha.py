"""A stand-in for CaboCha's Python module, with the same classes, members and constants.

Tokens and their features are MeCab's, and the tree is ours. It needs the extra `ipadic`.
"""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .. import __version__
from .._compat.cabocha.analyzer import Analyzer
from .._compat.cabocha.flags import read_flags
from .._compat.cabocha.layers import LayerReader, write_layer
from .._formats.mecab import MecabSentence, head_and_function
from ..errors import InputError, KakariukeError

VERSION = __version__
EUC_JP, CP932, UTF8, ASCII = range(4)
IPA, JUMAN, UNIDIC = range(3)
FORMAT_TREE, FORMAT_LATTICE, FORMAT_TREE_LATTICE, FORMAT_XML, FORMAT_CONLL, FORMAT_NONE = range(6)
INPUT_RAW_SENTENCE, INPUT_POS, INPUT_CHUNK, INPUT_SELECTION, INPUT_DEP = range(5)
OUTPUT_RAW_SENTENCE, OUTPUT_POS, OUTPUT_CHUNK, OUTPUT_SELECTION, OUTPUT_DEP = range(5)
TRAIN_NE, TRAIN_CHUNK, TRAIN_DEP = range(3)
_POSSETS = ("IPA", "JUMAN", "UNIDIC")


@contextmanager
def _as_cabochas_error() -> Iterator[None]:
    try:
        yield
    except KakariukeError as error:
        raise RuntimeError(str(error)) from error


@dataclass(eq=False)
class Chunk:
    """A bunsetsu.

    Attributes:
        link: The number of its head, or -1.
        head_pos: Its last content word, counted from its first token.
        func_pos: Its last function word, counted in the same way.
        token_size: How many tokens it has.
        token_pos: The number of its first token in the sentence.
        score: The probability of its head.
        feature_list_size: Always 0, since the features are those of CaboCha's own model.
        additional_info: Always None.
    """

    link: int
    head_pos: int
    func_pos: int
    token_size: int
    token_pos: int
    score: float
    feature_list_size: int = 0
    additional_info: str | None = None

    def feature_list(self, i: int) -> str:
        """Always fails, since a bunsetsu has no features here.

        Args:
            i: The number of a feature.

        Returns:
            Nothing.

        Raises:
            IndexError: Always.
        """
        raise IndexError("a bunsetsu has no features: those are of CaboCha's own model")


@dataclass(eq=False)
class Token:
    """One of MeCab's tokens.

    Attributes:
        surface: Its text.
        feature: MeCab's features, joined by commas.
        ne: None, unless the input had a third column.
        chunk: The bunsetsu that it begins, or None if it begins none.
        additional_info: Always None.
    """

    surface: str
    feature: str
    ne: str | None
    chunk: Chunk | None
    _features: list[str] = field(repr=False)
    additional_info: str | None = None

    @property
    def normalized_surface(self) -> str:
        """Its text in Unicode's NFKC form."""
        return unicodedata.normalize("NFKC", self.surface)

    @property
    def feature_list_size(self) -> int:
        """How many features it has."""
        return len(self._features)

    def feature_list(self, i: int) -> str:
        """Read one of its features.

        Args:
            i: The number of the feature, from 0.

        Returns:
            Its value.

        Raises:
            IndexError: There is no such one.
        """
        return self._features[i]


class Tree:
    """A sentence, as far as it has been analysed. Unlike CaboCha's, it outlives the next parse."""

    def __init__(self) -> None:
        self._charset, self._posset, self._output_layer, self._error = UTF8, IPA, OUTPUT_DEP, ""
        self.clear()

    def _hold(self, sentence: MecabSentence, layer: int) -> None:
        self._sentence, self._layer = sentence, layer
        self._chunks: list[Chunk] = []
        self._tokens: list[Token] = []
        for chunk, tokens in zip(sentence.chunks, sentence.tokens, strict=True):
            own = None
            if layer >= OUTPUT_CHUNK:
                link = chunk.head if layer == OUTPUT_DEP else -1
                score = (chunk.prob or 0.0) if link >= 0 else 0.0
                head, function = head_and_function(tokens, sentence.posset)
                own = Chunk(link, head, function, len(tokens), len(self._tokens), score)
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
            Whether it could be read. If not, `what` says why.
        """
        self.clear()
        if input_layer == INPUT_RAW_SENTENCE:
            self.set_sentence(input)
            return True
        reader = LayerReader(input_layer, _POSSETS[self._posset])
        try:
            ended = filter(None, map(reader.read, input.replace("\r\n", "\n").split("\n")))
            self._hold(next(ended, None) or reader.finish() or self._sentence, input_layer)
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
        return write_layer(self._sentence, output_format, min(self._layer, self._output_layer))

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
            raise RuntimeError(f"format error: {tree.what()}")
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
