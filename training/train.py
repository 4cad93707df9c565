"""Train the network on rendered scenes: python -m training.train FOLDER MINUTES [CHECKPOINT]

The weights go to FOLDER/network.onnx every few minutes, and the checkpoint to FOLDER/network.pt.
"""

import pickle
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import onnx
import torch
from torch import nn
from torch.nn import functional

from processing.outlines import network
from training.darkroom import develop
from training.studio import FLAT, ROOMY, STEEP, UPRIGHT, Shot, surface_frame

_WIDTHS = 32, 48, 64, 96, 96  # at a half, a quarter ... of the picture's size
_BATCHES = (*((UPRIGHT, 8), (FLAT, 8), (UPRIGHT, 8)) * 2, (FLAT, 8), (ROOMY, 4))  # shapes and counts, in turn


def _layer(given: int, made: int, size: int = 3, stride: int = 1, spacing: int = 1) -> nn.Module:
    convolution = nn.Conv2d(given, made, size, stride, spacing * ((size - 1) // 2), spacing, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(made), nn.ReLU(inplace=True))


class _Residual(nn.Module):
    def __init__(self, width: int, spacing: int = 1) -> None:
        super().__init__()
        self.layer = _layer(width, width, spacing=spacing)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return x + self.layer(x)


class UNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList([_layer(network.FEATURES, _WIDTHS[0], 4, 2)])
        for level, spacings in enumerate(((1,), (1, 1), (1, 2), (1, 2))):
            given, made = _WIDTHS[level : level + 2]
            self.down.append(nn.Sequential(_layer(given, made, 3, 2), *(_Residual(made, s) for s in spacings)))
        self.narrow = nn.ModuleList(nn.Conv2d(_WIDTHS[level + 1], _WIDTHS[level], 1) for level in range(4))
        self.up = nn.ModuleList(nn.Sequential(_Residual(width)) for width in _WIDTHS[:4])
        self.up[0].append(_layer(_WIDTHS[0], _WIDTHS[0]))
        self.head = nn.Conv2d(_WIDTHS[0], 4 * 5, 1)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        skips = []
        for block in self.down:
            skips.append(x := block(x))
        for level in (3, 2, 1, 0):
            x = self.up[level](skips[level] + functional.interpolate(self.narrow[level](x), scale_factor=2.0))
        return functional.pixel_shuffle(2 * self.head(x), 2)


def example(shot: Shot, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Features, labels, and how much each label counts."""
    picture, labels = develop(shot, random)
    height, width = picture.shape
    # What it is told is a little off, as it will be in use.
    along, up = surface_frame(shot.view)
    up = up + random.normal(0, 0.3 if random.uniform() < 0.8 else 1) * (1 + random.normal(0, 0.01) * along)
    knows_surface = shot.view.down < STEEP and random.uniform() < 0.4
    knows_angle = shot.view.down < STEEP and random.uniform() < (0.8 if knows_surface else 0.55)
    look_down = max(0.0, shot.view.down + random.normal(0, 0.007)) if knows_angle else None
    labels = np.concatenate((labels, up[np.newaxis]), dtype=np.float32)
    if random.uniform() < 0.5:
        picture, labels = picture[:, ::-1], labels[..., ::-1]
    top, left = random.integers(0, 4, 2)
    bottom, right = (side - random.integers(0, network.STRIDE) * (random.uniform() < 0.4) for side in (height, width))
    picture, labels = picture[top:bottom, left:right], np.ascontiguousarray(labels[:, top:bottom, left:right])
    labels, up = labels[:-1], labels[-1]
    white = max(float(np.percentile(picture[::2, ::2], 99.5)), 20) * random.uniform(0.95, 1.25)
    edges = 4 * labels * (1 - labels)
    near = [cv2.blur(edge, (5, 5)) for edge in edges[:4]]
    feet = cv2.blur(edges[1] * edges[3], (11, 11))
    feet = (30 * feet * cv2.blur(np.abs(np.gradient(labels[1], axis=1)), (11, 11)) * 30).clip(0, 1)
    beside = (3 * cv2.blur(labels[1], (31, 31))).clip(0, 1)
    weights = np.array(
        (
            0.5 + 2 * near[0],
            1 + 8 * near[1] + 25 * feet,
            0.5 + near[2],
            (0.02 + beside * (0.4 + 5 * near[3]) + 15 * feet) * (not knows_surface),
            0.1 * labels[0] + 0.001,
        )
    )
    beyond = (0, 0), (0, height - len(picture)), (0, width - picture.shape[1])
    features = network.features(
        (picture / white).astype(np.float32), up if knows_surface else None, look_down, height, width
    )
    return features, np.pad(labels, beyond), np.pad(weights, beyond)


def _orthogonal(step: torch.Tensor) -> torch.Tensor:
    """Muon's update: Newton-Schulz steps bring all singular values near 1."""
    x = step.flatten(1).bfloat16()
    x = x / (x.norm() + 1e-7)
    for _ in range(4):
        square = x @ x.T
        x = 3.4445 * x + (-4.775 * square + 2.0315 * square @ square) @ x
    return x.float().view(step.shape)


def export(model: UNet, path: Path) -> None:
    """As ONNX, with the weights stored at half precision."""
    sizes = {name: {2: "height", 3: "width"} for name in ("features", "labels")}
    names = {"input_names": ["features"], "output_names": ["labels"]}
    torch.onnx.export(
        model.eval(),
        (torch.zeros(1, network.FEATURES, 64, 64),),
        path,
        dynamo=False,
        dynamic_axes=sizes,
        opset_version=17,
        **names,
    )
    saved = onnx.load(path)
    for tensor in saved.graph.initializer:
        values, name = onnx.numpy_helper.to_array(tensor), tensor.name
        if values.ndim == 4:
            tensor.CopyFrom(onnx.numpy_helper.from_array(values.astype(np.float16), f"{name}.half"))
            saved.graph.node.insert(0, onnx.helper.make_node("Cast", [tensor.name], [name], to=onnx.TensorProto.FLOAT))
    onnx.save(saved, path)


class Batches(torch.utils.data.IterableDataset):
    """Without end. Shots that are rendered meanwhile are taken in."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __iter__(self) -> Iterator[list[np.ndarray]]:
        random, loaded, by_shape = np.random.default_rng(0), set[Path](), defaultdict(list)
        while True:
            for path in sorted(set(self.folder.glob("*.shots")) - loaded):
                loaded.add(path)
                for shot in pickle.loads(path.read_bytes()):
                    by_shape[shot.labels.shape[:2]].append(shot)
            for shape, count in _BATCHES:
                shots = by_shape[shape]
                batch = [example(shots[index], random) for index in random.integers(len(shots), size=count)]
                yield [np.array(part, np.float32) for part in zip(*batch, strict=True)]


def main(folder: Path, minutes: float, checkpoint: str | None) -> None:
    batches = iter(torch.utils.data.DataLoader(Batches(folder), None, num_workers=1, prefetch_factor=8))
    torch.manual_seed(0)
    model = UNet().to(memory_format=torch.channels_last)
    if checkpoint:
        model.load_state_dict(torch.load(checkpoint))
    average = torch.optim.swa_utils.AveragedModel(
        model, multi_avg_fn=torch.optim.swa_utils.get_ema_multi_avg_fn(0.98), use_buffers=True
    )
    kernels = {p: torch.zeros_like(p) for p in model.parameters() if p.ndim == 4 and p is not model.head.weight}
    adam = torch.optim.AdamW([p for p in model.parameters() if p not in kernels], weight_decay=0)
    start, step, losses = time.monotonic(), 0, []
    while (done := (time.monotonic() - start) / (60 * minutes)) < 1:
        step += 1
        rate = min(step / 50, 1, 1.4 * (1 - done) + 0.01)
        features, labels, weights = next(batches)
        with torch.autocast("cpu", torch.bfloat16):
            guess = model(features.contiguous(memory_format=torch.channels_last))
        loss = functional.binary_cross_entropy_with_logits(guess.float(), labels, weights)
        model.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 0.3)
        adam.param_groups[0]["lr"] = 3e-3 * rate
        adam.step()
        with torch.no_grad():
            for kernel, momentum in kernels.items():
                momentum.lerp_(kernel.grad, 0.06)
                kernel.mul_(1 - 2e-4 * rate).sub_(_orthogonal(kernel.grad.lerp(momentum, 0.94)), alpha=0.008 * rate)
        losses.append(loss.item())
        if step % 5 == 0:
            average.update_parameters(model)
        if step % 500 == 0 or step == 50:
            print(f"{done * minutes:.1f} min, {step} steps: loss {np.mean(losses[-500:]):.5f}", flush=True)
            _save(average.module, folder)
    _save(average.module, folder)


def _save(model: UNet, folder: Path) -> None:
    torch.save(model.state_dict(), folder / "network.pt")
    export(model, folder / "network.onnx")


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3] if len(sys.argv) > 3 else None)
