"""Phantom .cine."""

from functools import cache
from pathlib import Path

import numpy as np

from processing.errors import FrameError, InputError
from processing.readers.binary import bytes_at, field, mapped
from processing.readers.clock import clock_from_stamps
from processing.readers.limits import check_size, cut_off_note, damaged
from processing.readers.reading import Reading
from processing.readers.recording import Recording
from processing.readers.samples import mosaic_to_grey, packed_size, to_grey, unpacked

_PACKED = {256: "10", 1024: "12"}
_TIME_BLOCK, _MOST_BLOCKS, _MOST_ANNOTATION = 1002, 1000, 2**20


def is_cine(head: bytes) -> bool:
    return head.startswith(b"CI\x2c\0")  # with the header's own size


@cache
def _linear_from_10_bit() -> np.ndarray:
    """The 10 bit codes follow the Rec. 709 curve from 64 to 1014; the linear values run from 64 to 4064."""
    signal = (np.arange(1024) - 64) / 950
    light = np.where(signal < 0.081, signal / 4.5, ((signal.clip(0) + 0.099) / 1.099) ** (1 / 0.45))
    return (64 + 4000 * light).round().clip(0, 4095).astype(np.uint16)


class Cine(Recording):
    decodes_in_parallel = True

    def __init__(self, path: Path) -> None:
        self.path = path
        head = bytes_at(path, 0, 44)
        if field(head, 4, "H") == 1:
            raise InputError(f"{path.name} is a compressed cine. Save it again as a raw cine.")
        stated, setup_at, table_at = field(head, 20, "I"), field(head, 28, "I"), field(head, 32, "I")
        self._read_bitmap_header(bytes_at(path, field(head, 24, "I"), 24), stated)
        setup = bytes_at(path, setup_at, 144)
        setup = bytes_at(path, setup_at, field(setup, 142, "H")) if setup[140:142] == b"ST" else setup
        self._is_mosaic = field(head, 4, "H") == 2 and len(self._shape) == 2
        self._flips = [axis for axis, at in ((1, 756), (0, 760)) if field(setup, at, "i")]
        self._turn = Reading(rotate={90: 270, -90: 90, 180: 180}.get(field(setup, 884, "i"), 0))

        kind = "<i8" if field(head, 6, "H") else "<u4"
        self._positions = np.frombuffer(bytes_at(path, table_at, stated * int(kind[2])), kind).astype(np.int64)
        whole = np.flatnonzero(self._positions <= path.stat().st_size - self._frame_bytes - 8)
        count = int(whole[-1]) + 1 if len(whole) else 0
        notes = [cut_off_note(path, count, stated)] if count < stated else []
        depth = field(setup, 896, "I") if self._packing == "16" else int(self._packing)
        super().__init__(path, count, self._first_sound(count), depth if 8 <= depth <= 16 else None)
        self.notes, self.numbers = notes, self.numbers + field(head, 16, "i")

        self.clock = clock_from_stamps(self._stamps(setup_at + len(setup), table_at)[:count]) or self.clock
        old_rate = field(setup, 0, "H") % 65535  # it sticks there at higher rates
        rate = field(setup, 10400, "d") or field(setup, 768, "I") or old_rate
        decimation = field(setup, 10388, "f")
        self.clock = self.clock.at_rate(rate / (decimation if decimation > 1 else 1), "file header")

    def _read_bitmap_header(self, bitmap: bytes, count: int) -> None:
        width, height, bits, packing = (
            field(bitmap, at, kind) for at, kind in ((4, "i"), (8, "i"), (14, "H"), (16, "I"))
        )
        check_size(self.path, width, height, count)
        if bits not in (8, 16, 24, 48) or packing not in (0, *_PACKED):
            raise damaged(self.path, f"no cine has {bits} bits a pixel with packing {packing}")
        self._shape = (height, width, 3) if bits % 24 == 0 else (height, width)
        self._packing = _PACKED.get(packing, "8" if bits in (8, 24) else "16")
        self._frame_bytes = packed_size(int(np.prod(self._shape)), self._packing)
        # Rows may be padded to four bytes, as in a Windows bitmap.
        if not packing and field(bitmap, 20, "I") == height * (padded := -(-width * bits // 32) * 4):
            self._frame_bytes = height * padded

    def _stamps(self, position: int, end: int) -> np.ndarray:
        for _ in range(_MOST_BLOCKS):
            if position + 8 > end:
                break
            block = bytes_at(self.path, position, 8)
            size = field(block, 0, "I")
            if not 8 <= size <= end - position:
                break
            if field(block, 4, "H") == _TIME_BLOCK and size - 8 >= 8 * len(self):
                codes = np.frombuffer(bytes_at(self.path, position + 8, 8 * len(self)), "<i8") & ~3  # two are flags
                # As integers, since a float of Unix seconds is only good to a quarter of a microsecond.
                return (codes - codes[len(codes) // 2]) / 2**32
            position += size
        return np.empty(0)

    def stored(self, index: int) -> np.ndarray:
        position = int(self._positions[index])
        annotation = field(mapped(self.path, position, 4).tobytes(), 0, "I")
        if not 8 <= annotation <= _MOST_ANNOTATION:
            raise FrameError(f"Frame {index} of {self.path.name} is damaged. Save or copy the file again.")
        data, samples = mapped(self.path, position + annotation, self._frame_bytes), int(np.prod(self._shape))
        if self._packing in _PACKED.values():
            return unpacked(data, samples, self._packing).reshape(self._shape)
        rows = data.reshape(self._shape[0], -1)[::-1, : packed_size(samples // self._shape[0], self._packing)]
        codes = unpacked(rows.ravel(), samples, self._packing).reshape(self._shape)
        return codes[..., ::-1] if codes.ndim == 3 else codes

    def _decode(self, index: int) -> np.ndarray:
        codes = self.stored(index)
        if self._packing == "10":
            codes = _linear_from_10_bit()[codes]
        codes = np.flip(codes, tuple(self._flips))  # as the camera's own program shows it
        return self._turn.turned(mosaic_to_grey(codes) if self._is_mosaic else to_grey(codes))
