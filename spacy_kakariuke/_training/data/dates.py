"""Teach one convention for dates: KWDLC cuts 平成|２２年|４月|１日, and WAC keeps it whole."""

import re
from itertools import accumulate

import numpy as np

from ..._model.trainable.targets import Targets

INSIDE_A_DATE = re.compile(
    r"(?:明治|大正|昭和|平成|令和)(?=\d+年|元年)|[\d元]年(?=\d+月)|\d月(?=\d+日)"
)


def join_dates(targets: Targets) -> Targets:
    """The joined bunsetsu has the head of its last part, and the dependents of all."""
    surfaces = [word.surface for word in targets.words]
    joints = [found.end() for found in INSIDE_A_DATE.finditer("".join(surfaces))]
    if not joints:
        return targets
    is_inside = np.isin([0, *accumulate(map(len, surfaces[:-1]))], joints)
    firsts = np.flatnonzero(~is_inside[targets.first_words])
    lasts = np.append(firsts[1:], len(targets.first_words)) - 1
    return Targets(
        targets.words,
        np.where(is_inside, np.float32(0), targets.starts),
        targets.first_words[firsts],
        np.add.reduceat(targets.heads[lasts], firsts, axis=1),
        targets.labels[lasts],
    )
