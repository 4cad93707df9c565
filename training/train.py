"""Train the network on rendered scenes: python -m training.train FOLDER

The number of steps and all seeds are fixed. A run that was stopped goes on from FOLDER/checkpoint.pt, and ends with the
same weights as one that was not. The weights go to FOLDER/network.onnx.
"""

import sys
from collections import defaultdict
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import nn
from torch.nn import functional

from processing.outlines import network
from training import render
from training.examples import batch
from training.model import UNet, export
from training.studio import FLAT, ROOMY, UPRIGHT, Shot

STEPS, SEED = 42_000, 0
_STEPS_PER_CHECKPOINT = 2000
_BATCHES = (*((UPRIGHT, 8), (FLAT, 8), (UPRIGHT, 8)) * 2, (FLAT, 8), (ROOMY, 4))  # shapes and counts, in turn
_VALIDATION_BATCHES = 48


def _batch_at(step: int, shots: dict[tuple[int, ...], list[Shot]]) -> list[torch.Tensor]:
    shape, count = _BATCHES[step % len(_BATCHES)]
    return [torch.from_numpy(part) for part in batch(shots[shape], count, np.random.default_rng((SEED, step)))]


def _by_shape(shots: list[Shot]) -> dict[tuple[int, ...], list[Shot]]:
    groups = defaultdict(list)
    for shot in shots:
        groups[shot.labels.shape[:2]].append(shot)
    return groups


def _orthogonal(step: torch.Tensor) -> torch.Tensor:
    """Muon's update: Newton-Schulz steps bring all singular values near 1."""
    x = step.flatten(1).bfloat16()
    x = x / (x.norm() + 1e-7)
    for _ in range(4):
        square = x @ x.T
        x = 3.4445 * x + (-4.775 * square + 2.0315 * square @ square) @ x
    return x.float().view(step.shape)


def validate(model: nn.Module, shots: dict[tuple[int, ...], list[Shot]]) -> str:
    """The loss, and the overlap (intersection over union) of each picture's profile with the true one."""
    losses, overlaps = [], []
    for step in range(_VALIDATION_BATCHES):
        features, labels, weights = _batch_at(step, shots)
        with torch.no_grad():
            logits = model.eval()(features)
        losses.append(functional.binary_cross_entropy_with_logits(logits, labels, weights).item())
        found, true = (logits[:, network.PROFILE] > 0) & (features[:, 3] > 0), labels[:, network.PROFILE] > 0.5
        overlaps += (((found & true).sum((1, 2)) + 1) / ((found | true).sum((1, 2)) + 1)).tolist()
    low, middle = np.percentile(overlaps, (5, 50))
    return f"loss {np.mean(losses):.5f}, overlap {middle:.3f} (median) and {low:.3f} (5th percentile)"


def main(folder: Path) -> None:
    # With more threads the order of sums, and so the weights, would depend on the machine's cores.
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.manual_seed(SEED)
    shots, unseen = (_by_shape(render.load(folder, part)) for part in (render.TRAINING_FILES, render.VALIDATION_FILES))
    model = UNet().to(memory_format=torch.channels_last)
    average = torch.optim.swa_utils.AveragedModel(
        model, multi_avg_fn=torch.optim.swa_utils.get_ema_multi_avg_fn(0.98), use_buffers=True
    )
    kernels = [p for p in model.parameters() if p.ndim == 4 and p is not model.head.weight]
    adam = torch.optim.AdamW([p for p in model.parameters() if p.ndim < 4 or p is model.head.weight], weight_decay=0)
    parts = {"model": model, "average": average, "adam": adam}
    checkpoint, done, momenta = folder / "checkpoint.pt", 0, [torch.zeros_like(kernel) for kernel in kernels]
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        done, momenta = saved["step"], saved["momenta"]
        for name, part in parts.items():
            part.load_state_dict(saved[name])
    for step in range(done + 1, STEPS + 1):
        rate = min(step / 50, 1, 1.4 * (1 - step / STEPS) + 0.01)
        features, labels, weights = _batch_at(step, shots)
        with torch.autocast("cpu", torch.bfloat16):
            logits = model(features.contiguous(memory_format=torch.channels_last))
        model.zero_grad()
        functional.binary_cross_entropy_with_logits(logits.float(), labels, weights).backward()
        nn.utils.clip_grad_norm_(model.parameters(), 0.3)
        adam.param_groups[0]["lr"] = 3e-3 * rate
        adam.step()
        with torch.no_grad():
            for kernel, momentum in zip(kernels, momenta, strict=True):
                momentum.lerp_(kernel.grad, 0.06)
                kernel.mul_(1 - 2e-4 * rate).sub_(_orthogonal(kernel.grad.lerp(momentum, 0.94)), alpha=0.008 * rate)
        if step % 5 == 0:
            average.update_parameters(model)
        if step % _STEPS_PER_CHECKPOINT == 0 or step == STEPS:
            state = {name: part.state_dict() for name, part in parts.items()} | {"step": step, "momenta": momenta}
            torch.save(state, draft := checkpoint.with_suffix(".part"))
            draft.replace(checkpoint)
            export(average.module, folder / "network.onnx")
            print(f"step {step}: validation {validate(average.module, unseen)}", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
