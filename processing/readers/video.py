"""AVI, MP4, MOV, WMV and GIF. A video's own rate is for playback, so it is not read."""

import bisect
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

import av
import numpy as np

from processing.errors import FrameError, InputError
from processing.readers.limits import check_size, cut_off_note
from processing.readers.recording import Recording
from processing.readers.samples import to_grey

# Naming the demuxer keeps FFmpeg from taking a text file for a playlist or a terminal recording.
_DEMUXERS = {b"RIFF": "avi", b"GIF8": "gif", b"\x30\x26\xb2\x75": "asf", b"\x1aE\xdf\xa3": "matroska"}
_QUICKTIME_ATOMS = (b"ftyp", b"moov", b"mdat", b"wide", b"free", b"skip")


def demuxer_for(head: bytes) -> str | None:
    """FFmpeg's name for the container that starts with these bytes."""
    if head[4:8] in _QUICKTIME_ATOMS:
        return "mov"
    return _DEMUXERS.get(head[:4])


class Video(Recording):
    """Frame i is the i-th picture that decoding from the start gives, however it is reached."""

    def __init__(self, path: Path, demuxer: str) -> None:
        self.path, self._demuxer = path, demuxer
        self._lock = threading.Lock()
        try:
            count = self._index()
            self._container = self._open()
        except (av.FFmpegError, IndexError) as error:
            raise InputError(f"{path.name} is damaged or holds no video. Export or copy it again.") from error
        self._frames = self._decoded()
        self._next = 0
        try:
            super().__init__(path, count, self._decode(0))
        except FrameError:
            self.close()
            raise
        if self._is_cut:
            self.notes.append(cut_off_note(path, count))

    def close(self) -> None:
        with self._lock:
            self._frames = iter(())
            self._container.close()

    def _open(self) -> av.container.InputContainer:
        return av.open(str(self.path.absolute()), format=self._demuxer, metadata_errors="ignore")

    def _index(self) -> int:
        """Count the frames by walking the packets, as headers miscount, and note where seeking is safe."""
        with self._open() as container:
            stream = container.streams.video[0]
            check_size(self.path, stream.codec_context.width or 1, stream.codec_context.height or 1)
            packets, seen, self._is_cut = [], 0, False
            try:
                for packet in container.demux(stream):
                    seen += 1
                    if packet.size and not packet.is_discard:
                        packets.append((packet.pts, packet.is_keyframe))
                        self._is_cut = packet.is_corrupt
            except av.InvalidDataError:
                self._is_cut = True
            if self._is_cut:
                del packets[-1]
            # An AVI's header also counts the empty slots of repeated frames, so its stamps are what must fall short.
            last = max((stamp or 0 for stamp, _ in packets), default=0) + 1 if self._demuxer == "avi" else 0
            self._is_cut |= max(seen, last) + 1 < stream.frames and self._demuxer != "gif"
            # AVI stores no presentation times, so reordered frames cannot be told apart after a seek.
            reordered = self._demuxer == "avi" and stream.codec_context.has_b_frames
        self._stamps = sorted({stamp for stamp, _ in packets if stamp is not None})
        # A GIF frame is drawn over the ones before it.
        self._seekable = len(self._stamps) == len(packets) and not reordered and self._demuxer != "gif"
        keys = [stamp for stamp, is_key in packets if is_key and stamp is not None and self._seekable]
        self._keys = sorted({0, *(bisect.bisect_left(self._stamps, stamp) for stamp in keys)})
        return len(packets)

    def _decoded(self) -> Iterator[av.VideoFrame]:
        for packet in self._container.demux(self._container.streams.video[0]):
            try:
                yield from packet.decode()
            except av.InvalidDataError:
                continue

    def _rewind(self) -> None:
        self._frames = iter(())
        self._container.close()
        self._container = self._open()
        self._frames, self._next = self._decoded(), 0

    def _advance_to(self, index: int) -> av.VideoFrame | None:
        for frame in self._frames:
            stamped = self._seekable and frame.pts is not None
            position = bisect.bisect_left(self._stamps, frame.pts or 0) if stamped else self._next
            self._next = position + 1
            if position >= index:
                return frame if position == index else None
        return None

    def _find(self, index: int) -> av.VideoFrame | None:
        key = self._keys[bisect.bisect_right(self._keys, index) - 1]
        if key <= self._next <= index:
            return self._advance_to(index)
        if key > 0:
            self._container.seek(self._stamps[key], stream=self._container.streams.video[0])
            self._frames = self._decoded()
            if (frame := self._advance_to(index)) is not None:
                return frame
        # Some containers land past the key frame asked for; decoding from the start is always right.
        self._rewind()
        return self._advance_to(index)

    def stored(self, index: int) -> np.ndarray:
        return self._converted(index, _codes)

    def _decode(self, index: int) -> np.ndarray:
        return self._converted(index, _grey)

    def _converted(self, index: int, convert: Callable[[av.VideoFrame], np.ndarray]) -> np.ndarray:
        with self._lock:
            try:
                frame = self._find(index)
            except av.FFmpegError:
                frame = None
            if frame is None:
                raise FrameError(f"Frame {index} of {self.path.name} is damaged. Export or copy the video again.")
            return convert(frame)


def _codes(frame: av.VideoFrame) -> np.ndarray:
    if frame.format.name.startswith("gray"):
        return _grey(frame)
    return np.array(frame.to_ndarray(format="rgb48le" if frame.format.components[0].bits > 8 else "rgb24"))


def _grey(frame: av.VideoFrame) -> np.ndarray:
    deep = frame.format.components[0].bits > 8
    if frame.format.is_rgb or frame.format.has_palette:
        return to_grey(frame.to_ndarray(format="rgb48le" if deep else "rgb24"))
    return np.array(frame.to_ndarray(format="gray16le" if deep else "gray"))
