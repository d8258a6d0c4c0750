"""The dependency information of a bunsetsu, built word by word as in the paper."""

from typing import NamedTuple

from .._core.word import Word


class DependencyInformation(NamedTuple):
    """What decides the arcs that a bunsetsu can have: the paper's (<W0, H0>_g, <Wi, Hi, Hj>_d).

    Attributes:
        governor: The independent word, which the paper calls the information of governor.
        last_word: The rightmost word that is not a particle.
        particle: The representative particle, which is the strongest, or None.
        power: That particle's rank by the rule file's `power` statement. Higher is stronger.
    """

    governor: Word  # the independent word: the information of governor
    last_word: Word  # the rightmost word that is not a particle
    particle: Word | None = None  # the representative particle
    power: int = 0  # of that particle


def compose(
    before: DependencyInformation | None, word: Word, role: str, power: int
) -> DependencyInformation:
    """The paper's (W', H') ∘ α.

    Departure: its bunsetsu has one independent word, first. Sudachi splits compounds, and the last
    part of a compound governs. Punctuation changes nothing.
    """
    if before is None or role in ("independent", "suffix"):
        return DependencyInformation(word, word)
    if role == "auxiliary":
        return DependencyInformation(before.governor, word)
    if role == "particle" and (before.particle is None or power > before.power):
        return before._replace(particle=word, power=power)
    return before
