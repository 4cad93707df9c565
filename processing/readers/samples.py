"""From stored bytes to codes, and from codes to grey."""

import cv2
import numpy as np

# Bits that a sample takes.
PACKINGS = {"8": 8, "16": 16, "16-big-endian": 16, "10": 10, "12": 12, "12-chronos": 12}
_TENT = np.array((0.25, 0.5, 0.25), np.float32)
_MOSAIC_CONTRAST = 0.03  # the four sites of a mono sensor agree far better than this


def packed_size(samples: int, packing: str) -> int:
    return -(-samples * PACKINGS[packing] // 8)


def unpacked(data: np.ndarray, samples: int, packing: str) -> np.ndarray:
    """`10` and `12` are streams of bits with the highest first; `12-chronos` is that camera's own order."""
    if packing == "8":
        return data[:samples]
    if packing.startswith("16"):
        return data[: 2 * samples].view("<u2" if packing == "16" else ">u2").astype(np.uint16, copy=False)
    group = 5 if packing == "10" else 3
    b = np.pad(data, (0, -len(data) % group)).reshape(-1, group).T.astype(np.uint16, order="C")
    if packing == "10":
        codes = [(b[i] << 2 * i + 2 | b[i + 1] >> 6 - 2 * i) & 0x3FF for i in range(4)]
    elif packing == "12":
        codes = [b[0] << 4 | b[1] >> 4, (b[1] & 15) << 8 | b[2]]
    else:
        codes = [(b[1] >> 4) << 8 | b[0], b[2] << 4 | b[1] & 15]
    return np.stack(codes, axis=1).ravel()[:samples]


def to_grey(pixels: np.ndarray) -> np.ndarray:
    """(height, width) from grey, grey with alpha, RGB or RGBA, keeping 8 and 16 bit codes."""
    if pixels.dtype == bool:
        pixels = pixels.astype(np.uint8) * 255
    elif pixels.dtype.kind == "u" and pixels.dtype.itemsize <= 2:
        pixels = pixels.astype(pixels.dtype.newbyteorder("="), copy=False)
    else:
        pixels = np.nan_to_num(pixels.astype(np.float32), posinf=0, neginf=0)
    if pixels.ndim == 2:
        return np.ascontiguousarray(pixels)
    if pixels.shape[2] < 3:
        return np.ascontiguousarray(pixels[..., 0])
    return cv2.cvtColor(np.ascontiguousarray(pixels[..., :3]), cv2.COLOR_RGB2GRAY)


def mosaic_to_grey(mosaic: np.ndarray) -> np.ndarray:
    """(R + 2 G + B) / 4 at every pixel, whichever Bayer pattern it is, and with no edge shifted."""
    return cv2.sepFilter2D(np.ascontiguousarray(mosaic), -1, _TENT, _TENT)


def looks_like_mosaic(codes: np.ndarray) -> bool:
    """For files that do not say whether the sensor has a colour filter."""
    if codes.ndim != 2 or min(codes.shape) < 16:
        return False
    rows, columns = codes.shape[0] // 2 * 2, codes.shape[1] // 2 * 2
    sites = codes[:rows, :columns].reshape(rows // 2, 2, columns // 2, 2).mean(axis=(0, 2))
    return bool(np.ptp(sites) > _MOSAIC_CONTRAST * sites.mean() + 1)
