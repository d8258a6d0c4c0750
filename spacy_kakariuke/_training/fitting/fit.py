"""The training loop of the small model, with a checkpoint from which a stopped run carries on."""

import io
import random
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from thinc.api import Adam
from tqdm import tqdm

from ..._core.files import write_whole
from ..._core.processor import one_blas_thread
from ..._model.trainable.embedding import Embedding
from ..._model.trainable.layers import Layer, param, set_param
from ..._model.trainable.loss import TargetArrays, backpropagate
from ..._model.trainable.network import Network
from ..._model.trainable.targets import batch_by_length
from ...errors import ModelError

_WARM_UP = 0.02


@dataclass(frozen=True)
class Schedule:
    epochs: int
    rate: float = 0.002
    embedding_rate: float = 0.01
    dropout: float = 0.2
    batch_words: int = 1000
    seed: int = 0
    pace: float = 1.0  # scales both rates


class Checkpoint:
    """All that training changes, so that a resumed run ends with the weights of an unbroken one."""

    def __init__(
        self,
        path: Path,
        layers: Sequence[Layer],
        optimizer: Any,
        embedding: Embedding | None = None,
    ) -> None:
        self._path, self._embedding, self._optimizer = path, embedding, optimizer
        self._parameters = {
            f"{number}.{name}": (layer, name)
            for number, layer in enumerate(layers)
            for name in layer.param_names
        }

    def save(self, epochs: int) -> None:
        arrays: dict[str, Any] = {"epochs": np.array(epochs)}
        if self._embedding:
            arrays |= self._embedding.state()
        for key, (layer, name) in self._parameters.items():
            arrays[key] = param(layer, name)
            for part in ("mom1", "mom2", "nr_update"):
                arrays[f"{key}.{part}"] = np.array(getattr(self._optimizer, part)[layer.id, name])
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        write_whole(self._path, buffer.getvalue())

    def restore(self) -> int:
        """Returns the number of epochs that are done."""
        try:
            with np.load(self._path, allow_pickle=False) as archive:
                if self._embedding:
                    self._embedding.restore(archive)
                for key, (layer, name) in self._parameters.items():
                    set_param(layer, name, archive[key].reshape(param(layer, name).shape))
                    self._optimizer.mom1[layer.id, name] = archive[f"{key}.mom1"].reshape(
                        archive[key].size
                    )
                    self._optimizer.mom2[layer.id, name] = archive[f"{key}.mom2"].reshape(
                        archive[key].size
                    )
                    self._optimizer.nr_update[layer.id, name] = int(archive[f"{key}.nr_update"])
                return int(archive["epochs"])
        except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
            raise ModelError(f"{self._path}: it is damaged: delete it to start again") from None


def rate_factor(elapsed: float) -> float:
    """For the share of the training that has gone by."""
    return min(elapsed / _WARM_UP, (1 - elapsed) / (1 - _WARM_UP))


def fit(
    network: Network,
    sentences_of_epoch: Callable[[int], Sequence[TargetArrays]],
    schedule: Schedule,
    checkpoint_path: Path,
    after_epoch: Callable[[int, float], None],
    say: Callable[[str], None],
) -> None:
    """The rate rises quickly and then falls to zero, so the last weights are the ones to keep."""
    optimizer = Adam(schedule.rate, beta2=0.99, L2=0.02, grad_clip=0.0, use_averages=False)
    checkpoint = Checkpoint(checkpoint_path, network.trained_layers(), optimizer, network.embedding)
    done = checkpoint.restore() if checkpoint_path.exists() else 0
    if done:
        say(f"resuming after epoch {done}")
    for epoch in range(done, schedule.epochs):
        np.random.seed([schedule.seed, epoch])
        shuffler = random.Random(f"{schedule.seed} {epoch}")
        sentences = sentences_of_epoch(epoch)
        # Lengths are mixed: the network pads nothing, and gains from varied batches.
        size = _sentences_per_batch(sentences, schedule)
        batches = batch_by_length(sentences, lambda _: 1, size, shuffler)
        total = 0.0
        title = f"epoch {epoch + 1} of {schedule.epochs}"
        with one_blas_thread:
            for step, batch in enumerate(tqdm(batches, title, leave=False, disable=None)):
                elapsed = (epoch + (step + 0.5) / len(batches)) / schedule.epochs
                factor = schedule.pace * rate_factor(elapsed)
                optimizer.learn_rate = factor * schedule.rate
                total += backpropagate(network, batch, schedule.dropout)
                for layer in network.trained_layers():
                    layer.finish_update(optimizer)
                network.embedding.finish_update(factor * schedule.embedding_rate)
        checkpoint.save(epoch + 1)
        after_epoch(epoch + 1, total / len(sentences))


def _sentences_per_batch(sentences: Sequence[TargetArrays], schedule: Schedule) -> int:
    """A small corpus gets smaller batches, so that an epoch still takes several steps."""
    words = sum(len(sentence.rows) for sentence in sentences)
    return max(1, min(schedule.batch_words * len(sentences) // words, len(sentences) // 8))
