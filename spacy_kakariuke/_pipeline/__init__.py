"""The spaCy plugin: tokenizers and components around the engine's stages, and views of a Doc."""

# First, so that the registration that this sets off finds none of these modules half imported.
import spacy  # noqa: F401
