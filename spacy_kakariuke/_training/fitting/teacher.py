"""Fine-tune a teacher, with checkpoints from which a stopped run carries on."""

import hashlib
import pickle
import random
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from tqdm import tqdm

from ..._model.teacher import HEADER
from ..._model.teacher.network import TeacherNetwork
from ..._model.teacher.teacher import Teacher
from ..._model.trainable.targets import Targets, batch_by_length
from ...errors import ModelError

_BATCH_SUBWORDS = 480
_ENCODER_RATE = 1e-4
_HEAD_RATE = 1.5e-3
_WARM_UP = 0.04
_CHECKPOINT_SECONDS = 300


def _fit(
    network: TeacherNetwork, epochs: Sequence[Sequence[Targets]], checkpoint: Path, seed: int
) -> None:
    shuffler = random.Random(seed)

    def length(targets: Targets) -> int:
        return network.count_subwords(targets.words)

    batches = [
        b for epoch in epochs for b in batch_by_length(epoch, length, _BATCH_SUBWORDS, shuffler)
    ]
    trained = {name: param for name, param in network.named_parameters() if param.requires_grad}
    groups = [
        [param for name, param in trained.items() if name.startswith("encoder.") == in_encoder]
        for in_encoder in (True, False)
    ]
    optimizer = torch.optim.AdamW([{"params": g} for g in groups], betas=(0.9, 0.98), fused=True)
    done = 0
    if checkpoint.exists():
        try:
            state = torch.load(checkpoint, weights_only=True)
        except (RuntimeError, EOFError, pickle.UnpicklingError):
            raise ModelError(f"{checkpoint}: it is damaged: delete it to start again") from None
        network.load_state_dict(state["weights"], strict=False)
        optimizer.load_state_dict(state["optimizer"])
        done = state["step"]
    network.train()
    saved_at = time.monotonic()
    progress = tqdm(
        range(done, len(batches)), "teacher", len(batches), initial=done, mininterval=20
    )
    average = 0.0
    for step in progress:
        torch.manual_seed(seed + step)
        elapsed = (step + 1) / (len(batches) + 1)
        schedule = min(elapsed / _WARM_UP, (1 - elapsed) / (1 - _WARM_UP))
        for group, rate in zip(optimizer.param_groups, (_ENCODER_RATE, _HEAD_RATE), strict=True):
            group["lr"] = rate * schedule
        loss = network.loss(batches[step]) / _BATCH_SUBWORDS
        loss.backward()
        torch.nn.utils.clip_grad_norm_(trained.values(), 1.0, foreach=True)
        optimizer.step()
        optimizer.zero_grad()
        average += 0.02 * (loss.item() - average)
        progress.set_postfix(loss=f"{average:.4f}", refresh=False)
        if time.monotonic() - saved_at > _CHECKPOINT_SECONDS or step + 1 == len(batches):
            partial = checkpoint.with_suffix(".partial")
            torch.save(
                {"weights": trained, "optimizer": optimizer.state_dict(), "step": step + 1}, partial
            )
            partial.replace(checkpoint)
            saved_at = time.monotonic()
    network.eval()


def train_teacher(
    versions: Sequence[Sequence[Targets]],
    folder: Path,
    encoder: str,
    layers: int,
    frozen_layers: int,
    about: dict[str, Any],
) -> None:
    """The epochs take turns among the `versions` of the corpus, and end on the first."""
    if (folder / HEADER).exists():
        raise ModelError(f"{folder}: it already holds a teacher: give a new folder")
    torch.manual_seed(about["seed"])
    teacher = Teacher.untrained(encoder, layers, frozen_layers)
    teacher.about |= about
    teacher.network.subwords.allow_rounding()
    versions = [[targets for targets in version if len(targets.words) > 1] for version in versions]
    epochs = [versions[left % len(versions)] for left in reversed(range(about["epochs"]))]
    # Named by the run, so that other data or settings never resume from it.
    run = repr(
        [
            encoder,
            layers,
            frozen_layers,
            about,
            [(targets.words, targets.heads.tobytes()) for targets in versions[0]],
        ]
    )
    checkpoint = folder / f"checkpoint-{hashlib.sha256(run.encode()).hexdigest()[:12]}.pt"
    folder.mkdir(parents=True, exist_ok=True)
    _fit(teacher.network, epochs, checkpoint, about["seed"])
    teacher.save(folder)
    checkpoint.unlink(missing_ok=True)
