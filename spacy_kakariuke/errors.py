"""The errors that users are meant to see. The command line prints each as one message."""


class KakariukeError(ValueError):
    """The base class of every error that the user can put right."""


class InputError(KakariukeError):
    """A text, corpus, rule or grammar file cannot be read.

    Args:
        cause: What is wrong.
        source: The name of the file, if there is one.
        line: The number of the line, from 1, if it is known.
    """

    def __init__(self, cause: str, source: object = None, line: int | None = None) -> None:
        super().__init__(cause, source if source is None else str(source), line)
        self.cause = cause
        self.source = source if source is None else str(source)
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class ModelError(KakariukeError):
    """Stored weights are missing, damaged or of a newer format."""


class PipelineError(KakariukeError):
    """The components are used in a way that cannot work."""


class GraphError(KakariukeError):
    """A graph holds an arc or a weight that no search can use."""


class NoTreeError(KakariukeError):
    """A graph has no well-formed tree."""


class ConstraintError(KakariukeError):
    """The user's constraints cannot all hold."""


class MissingExtraError(KakariukeError):
    """A feature needs a package that the default install leaves out.

    Args:
        feature: What the user asked for.
        extra: The name of the extra that installs the package.
    """

    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(feature, extra)

    def __str__(self) -> str:
        feature, extra = self.args
        return (
            f'{feature} needs the extra "{extra}": '
            f'in a clone of spacy-kakariuke, run pip install ".[{extra}]"'
        )
