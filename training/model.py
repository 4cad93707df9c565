"""The U-Net, and its export for ONNX Runtime."""

from pathlib import Path

import numpy as np
import onnx
import torch
from torch import nn
from torch.nn import functional

from processing.outlines import network

_WIDTHS = 32, 48, 64, 96, 96  # at a half, a quarter ... of the picture's size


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
