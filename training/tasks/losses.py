"""Losses on characters. Each forgives what a loose label does not record."""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ..data.labels import Labels, fold
from ..data.lines import LineBatch
from ..data.samples import LineSample
from ..loop.hardware import tensor
from ..networks.decoders import AttentionDecoder

IGNORED = -2  # a target that is not scored
_COLUMNS_PER_CHARACTER = 12  # only scales a loss, to about one character's
_SMOOTHING = 0.05


def line_loss(logits: Tensor, batch: LineBatch, labels: Labels) -> Tensor:
    return ctc_loss(logits, batch.samples, labels) * _COLUMNS_PER_CHARACTER / batch.columns


def ctc_loss(logits: Tensor, samples: list[LineSample], labels: Labels) -> Tensor:
    """Summed over the batch; `logits` is (batch, frames, classes).

    Classes that a loose label does not tell apart have their probabilities added. So do all that are absent from
    a label, which changes nothing but spares CTC most of the alphabet.
    """
    merges, targets = [], []
    for sample in samples:
        target = labels.encode(fold(sample.text, sample.loose))
        present = list(dict.fromkeys(target))
        renumber = np.ones(logits.shape[2], np.int64)  # 0 is the blank and 1 is everything absent
        renumber[[0, *present]] = [0, *range(2, len(present) + 2)]
        merges.append(renumber[labels.merges(sample.loose)])
        targets.append(renumber[target])
    with torch.autocast(logits.device.type, enabled=False):
        membership = functional.one_hot(tensor(np.stack(merges))).float()
        merged = (logits.float().softmax(-1) @ membership + 1e-30).log()
        merged = merged.cpu() if merged.is_mps else merged  # which has no CTC
        return functional.ctc_loss(
            merged.transpose(0, 1),
            torch.from_numpy(np.concatenate(targets)).to(merged.device),
            torch.full((len(samples),), logits.shape[1]),
            torch.tensor([len(target) for target in targets]),
            reduction="sum",
            zero_infinity=True,
        ).to(logits.device)


def class_loss(logits: Tensor, targets: Tensor, looseness: list[frozenset[str]], labels: Labels) -> Tensor:
    """Cross-entropy, summed. `logits` is (batch, places, classes), and `targets` the folded classes."""
    merges = tensor(np.stack([labels.merges(loose) for loose in looseness]))
    right = (merges[:, None] == targets[..., None]) | (targets == IGNORED)[..., None]
    return -((logits.float().softmax(-1) * right).sum(-1) + 1e-30).log().sum()


def decoder_loss(decoder: AttentionDecoder, frames: Tensor, batch: LineBatch, labels: Labels) -> Tensor:
    """With label smoothing, on the scale of `line_loss`."""
    texts = [labels.encode(fold(sample.text, sample.loose)) for sample in batch.samples]
    longest = max(map(len, texts))
    targets = tensor(np.array([[*text, 0] + [IGNORED] * (longest - len(text)) for text in texts], np.int64))
    logits = decoder.teach(frames, functional.pad(targets[:, :-1].clamp(min=0), (1, 0))).float()
    # Dropped punctuation counts as class 0, which here would end the text.
    loss = class_loss(logits, targets, [sample.loose - {"punctuation"} for sample in batch.samples], labels)
    uniform = -logits.log_softmax(-1).mean(-1)[targets != IGNORED].sum()
    return ((1 - _SMOOTHING) * loss + _SMOOTHING * uniform) * _COLUMNS_PER_CHARACTER / batch.columns
