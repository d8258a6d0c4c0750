"""A teacher as the pipeline uses it, and its folder. No file in the folder holds code or a pickle."""

import json
import random
import threading
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from safetensors.torch import load_file, save_file
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence
from transformers import AutoConfig, AutoModel, AutoTokenizer
from transformers.utils import logging

from ..._core.arrays import Floats, Ints
from ..._core.lexicon import Words
from ..._core.versions import check_version
from ..._search.pairs import Pairs
from ...errors import ModelError
from ..scorer import Calibration, Grouping
from ..trainable.targets import batch_by_length
from . import HEADER
from .network import TeacherNetwork
from .rounding import round_linear_layers, rounding_is_faster

FORMAT_VERSION = 1
_HEAD_FILE = "head.safetensors"
_BATCH_SUBWORDS = 512
_BATCH_PAIRS = 8192


class _PairScores(NamedTuple):
    arcs: Floats
    all_labels: Floats

    def labels(self, chosen: Ints) -> Floats:
        return self.all_labels[chosen]


def _pretrained(name: str, layers: int | None = None) -> tuple[Any, Any]:
    logging.set_verbosity_error()  # it lists the layers that are left out on purpose
    logging.disable_progress_bar()
    try:
        config = AutoConfig.from_pretrained(name, trust_remote_code=False)
        config.num_hidden_layers = min(layers or config.num_hidden_layers, config.num_hidden_layers)
        # Dropout is slow on a CPU, and a few epochs do not overfit.
        config.hidden_dropout_prob = config.attention_probs_dropout_prob = 0.0
        encoder = AutoModel.from_pretrained(
            name, config=config, use_safetensors=True, trust_remote_code=False
        )
        tokenizer = AutoTokenizer.from_pretrained(name, trust_remote_code=False)
    except Exception as error:
        # From the hub's client, safetensors or the tokenizer: no common base.
        raise ModelError(
            f"{name}: cannot load the encoder: {' '.join(str(error).split())[:300]}"
        ) from None
    if not tokenizer.is_fast:
        raise ModelError(
            f"{name}: its tokenizer gives no character offsets; choose a model with a fast one"
        )
    # Without its files, Transformers makes up a tokenizer that knows only the special tokens.
    if len(tokenizer) < config.vocab_size / 2:
        raise ModelError(
            f"{name}: its tokenizer knows {len(tokenizer)} of the encoder's {config.vocab_size} "
            "subwords: tokenizer.json is missing or is another model's; copy the whole folder"
        )
    encoder.pooler = None
    return encoder.float(), tokenizer


class Teacher:
    """A `Scorer`."""

    def __init__(self, network: TeacherNetwork, about: dict[str, Any]) -> None:
        self.network = network.eval()
        self.about = about
        self.calibration = Calibration()
        self._lock = threading.Lock()  # Hugging Face's tokenizers serve one thread at a time

    @classmethod
    def untrained(cls, name: str, layers: int, frozen_layers: int) -> "Teacher":
        encoder, tokenizer = _pretrained(name, layers)
        frozen = tuple(f"layer.{number}." for number in range(frozen_layers))
        for key, weights in encoder.named_parameters():
            weights.requires_grad_(
                "embeddings" not in key and not any(part in key for part in frozen)
            )
        return cls(TeacherNetwork(encoder, tokenizer), {"encoder": name})

    def allow_rounding(self) -> None:
        """Trade the last digits for speed. After this the teacher is good only for scoring."""
        self.network.subwords.allow_rounding()
        if rounding_is_faster():
            round_linear_layers(self.network.encoder)

    def save(self, folder: Path) -> None:
        self.network.encoder.save_pretrained(folder)
        self.network.subwords.tokenizer.save_pretrained(folder)
        state = self.network.state_dict()
        save_file(
            {k: v.clone() for k, v in state.items() if not k.startswith("encoder.")},
            folder / _HEAD_FILE,
        )
        header = {
            "format": FORMAT_VERSION,
            "calibration": {"temperature": self.calibration.temperature},
            "about": self.about,
        }
        (folder / HEADER).write_text(json.dumps(header, ensure_ascii=False), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Teacher":
        try:
            header = json.loads((folder / HEADER).read_text(encoding="utf-8"))
            check_version(header.get("format"), FORMAT_VERSION, str(folder))
            network = TeacherNetwork(*_pretrained(str(folder)))
            missing, _ = network.load_state_dict(load_file(folder / _HEAD_FILE), strict=False)
            if absent := [key for key in missing if not key.startswith("encoder.")]:
                raise KeyError(absent[0])
            teacher = cls(network, dict(header["about"]))
            teacher.calibration = Calibration(**header["calibration"])
        except ModelError:
            raise
        except Exception as error:  # safetensors has an error class of its own
            raise ModelError(
                f"{folder}: the teacher is damaged ({error}): copy or train it again"
            ) from None
        return teacher

    @torch.no_grad()
    def encode(self, words: Words) -> list[Tensor]:
        sentences = words.sentences()
        encoded: dict[int, Tensor] = {}
        with self._lock:
            lengths = [self.network.count_subwords(sentence) for sentence in sentences]
            for batch in batch_by_length(
                range(len(sentences)), lengths.__getitem__, _BATCH_SUBWORDS, random.Random(0)
            ):
                padded = self.network.encode([sentences[number] for number in batch])
                encoded.update(
                    (number, rows[: len(sentences[number])])
                    for number, rows in zip(batch, padded, strict=True)
                )
        return [encoded[number] for number in range(len(sentences))]

    @torch.no_grad()
    def score_starts(self, encoded: list[Tensor]) -> Floats:
        return torch.cat([self.network.score_starts(rows[None])[0] for rows in encoded]).numpy()

    @torch.no_grad()
    def score_pairs(self, encoded: list[Tensor], grouping: Grouping, pairs: Pairs) -> _PairScores:
        ends = zip(grouping.bounds, grouping.bounds[1:], strict=False)
        bounds = [
            (grouping.word_bounds[a : b + 1] - grouping.word_bounds[a]).tolist() for a, b in ends
        ]
        roles: dict[int, Tensor] = {}
        for batch in batch_by_length(
            range(len(encoded)), lambda n: len(encoded[n]), _BATCH_SUBWORDS, random.Random(0)
        ):
            padded = pad_sequence([encoded[number] for number in batch], batch_first=True)
            flat = self.network.read_bunsetsu(padded, [bounds[number] for number in batch])
            roles.update(
                zip(batch, flat.split([len(bounds[number]) - 1 for number in batch]), strict=True)
            )
        joined = torch.cat([roles[number] for number in range(len(encoded))])
        rows = torch.from_numpy(np.array([pairs.dependent_rows, pairs.head_rows]))
        scores = torch.cat(
            [self.network.score_pairs(joined, *some) for some in rows.split(_BATCH_PAIRS, 1)]
        ).numpy()
        return _PairScores(scores[:, 0].copy(), scores[:, 1:])
