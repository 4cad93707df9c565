"""From a traced shot to a picture as a camera would give it: needles, clutter, a lens, a sensor and a codec."""

import math

import av
import cv2
import numpy as np

from training.bodies import log_uniform
from training.studio import SKIRT_PX, SOFTNESS_PX, STEEP, Shot, surface_frame

_LEVEL = 0.02  # radians; up to here the silhouette is near enough the profile to be drawn from it
_WEDGE = (1, 0), (1, 1), (-1, 1), (-1, 0)
_LETTERS = list("0123456789 .=OoDWeBmst ")


def _soft(distance: np.ndarray, softness: float = SOFTNESS_PX) -> np.ndarray:
    """1 well inside, where the distance is negative."""
    return 0.5 - 0.5 * np.tanh(distance / (2 * softness))


class Print:
    """`light` is the picture and `labels` what is true of it, in the order of `processing.outlines.network`."""

    def __init__(self, shot: Shot, random: np.random.Generator) -> None:
        self.shot, self.random, self.u = shot, random, random.uniform
        self.along, self.up = surface_frame(shot.view)
        self.height, self.width = self.up.shape
        self.y, self.x = np.indices(self.up.shape, dtype=np.float32)
        mix = random.uniform(0, 0.12, 3) * (random.uniform(size=3) < 0.3)
        mix[random.choice(3, p=(0.53, 0.27, 0.2))] = 1
        self.light = np.square(shot.lights.astype(np.float32) / 128) @ mix.astype(np.float32)
        self.light /= max(float(np.percentile(self.light[::3, ::3], 97)), 0.02)
        self.labels = np.zeros((5, self.height, self.width), np.float32)
        self.labels[:2] = shot.labels.transpose(2, 0, 1) / np.float32(255)
        self.is_steep = shot.view.down > STEEP
        self.labels[3] = 0 if self.is_steep else _soft(self.up, 0.8)
        self.labels[4] = self.is_steep
        self.dark = self.u(0, 0.04) if self.u() < 0.8 else self.u(0, 0.3)
        self.is_drawn = False

    def paint(self, cover: np.ndarray, level: float | np.ndarray) -> None:
        self.light += cover * (level - self.light)

    def clouds(self, across: float, down: float) -> np.ndarray:
        coarse = self.random.standard_normal((int(self.height / down) + 2, int(self.width / across) + 2), np.float32)
        return cv2.resize(coarse, (self.width, self.height), interpolation=cv2.INTER_CUBIC)

    def blob(self, x: float, y: float, across: float, down: float, softness: float) -> np.ndarray:
        return _soft((np.hypot((self.x - x) / across, (self.y - y) / down) - 1) * min(across, down), softness)

    def add_lumps(self) -> None:
        """Splashing, tumbling and colliding drops are no bodies of revolution."""
        u, liquid = self.u, self.labels[1]
        most = self.shot.size_px * log_uniform(self.random, 0.08, 0.55)
        for _ in range(self.random.integers(1, 3 + int(150 / (most + 5)))):
            rows, columns = np.nonzero((np.abs(liquid - 0.5) < 0.3) & (self.up > 0))
            if len(rows):
                at, size = self.random.integers(len(rows)), most * u(0.5, 1) + 1
                x, y = np.array((columns[at], rows[at])) + self.random.normal(0, 0.5 * size, 2)
                liquid = np.maximum(liquid, self.blob(x, y, size * u(0.75, 1.3), size * u(0.75, 1.3), SOFTNESS_PX))
        if u() < 0.5:  # surface tension rounds the corners between lumps
            liquid = _soft(4 * (0.5 - cv2.GaussianBlur(liquid, (0, 0), width := u(1.5, 5))) * 0.63 * width)
        self.labels[1] = np.minimum(liquid, _soft(-SKIRT_PX - self.up))

    def draw_flat(self) -> None:
        """A drop of one shade with a spot of glare, as a small lamp, a dye or a drawing gives it."""
        u, cover = self.u, ((self.labels[0] - 0.5) * 2 + 0.5).clip(0, 1)
        rows, columns = np.nonzero(cover > 0.5)
        if not len(rows):
            return
        self.is_drawn = True
        if self.shot.view.down < _LEVEL:
            if u() < 0.55 and not self.shot.needle[0]:
                self.add_lumps()
            self.labels[0] = self.labels[1] * _soft(-self.up)
            cover = ((self.labels[1] - 0.5) * 2.4 + 0.5).clip(0, 1)
            cover *= (self.up + 0.5).clip(0, 1)
            view = self.shot.view
            x, y = self.x - 2 * self.up * math.sin(view.roll), self.y + 2 * self.up * math.cos(view.roll)
            horizon = u(0, 0.3) * self.shot.size_px * (u() < 0.6)
            floor, mirror = self.dark + log_uniform(self.random, 0.12, 0.9), u(0.3, 1) * (u() < 0.7)
            if not horizon and u() < 0.5:
                floor, mirror = self.dark, 0
            self.light = floor + (1 - floor) * _soft(horizon - self.up, 0.25 if u() < 0.6 else u(0.3, 3))
            self.paint(mirror * cv2.remap(cover, x, y, cv2.INTER_LINEAR), self.dark)
            self.paint((0.5 - self.up - u(0.2, 1.2) * self.shot.size_px).clip(0, 1), self.dark)
            if mirror > 0.9:
                self.paint((cover + cv2.remap(cover, x, y, cv2.INTER_LINEAR)).clip(0, 1), self.dark)
        self.paint(cover, self.dark)
        for _ in range(self.random.choice(4, p=(0.3, 0.5, 0.1, 0.1))):
            at, size = self.random.integers(len(rows)), u(0.03, 0.28) * min(np.ptp(rows), np.ptp(columns)) + 0.5
            x, y = (columns[at], rows[at]) if u() < 0.35 else (columns.mean(), rows.mean() + u(-1, 1) * size)
            self.paint(cover * self.blob(x, y, size, size * u(0.8, 1.4), u(0.3, 2)), u(0.5, 1))

    def add_glare(self) -> None:
        """Lamps in front of a clear drop: patches and glints within it, and a ground that is darker than they are."""
        u, size, cover = self.u, self.shot.size_px, ((self.labels[0] - 0.5) * 2 + 0.5).clip(0, 1)
        ground = log_uniform(self.random, 0.08, 0.7)
        inside = self.light * ground * log_uniform(self.random, 0.6, 2.5)
        if self.is_drawn or u() < 0.3:
            rim = cv2.GaussianBlur(1 - cover, (0, 0), u(0.7, 3))
            inside = ground * np.exp(u(0.1, 0.7) * self.clouds(size * u(0.1, 0.6), size * u(0.1, 0.6)) + u(-0.5, 0.7))
            inside = inside * np.exp(rim * (u(-2.5, 1.5) + 2 * self.clouds(size / 2, size / 2)))
        for _ in range(self.random.integers(1, 4)):
            grain = size * log_uniform(self.random, 0.03, 0.4) + 1
            least = u(-0.7, 1.2) if grain > 0.15 * size and u() < 0.5 else u(1, 2.2)
            inside = inside + u(0.3, 2) * _soft(least - self.clouds(grain, grain * u(0.6, 1.6)), u(0.03, 0.3))
        mirrored = cv2.remap(inside * cover, np.asarray(self.x), self.y + 2 * self.up, cv2.INTER_LINEAR)
        self.light = self.light * ground + u(0, 0.6) * (u() < 0.4) * cv2.blur(mirrored, (3, 7)) * _soft(self.up)
        self.paint(cover, inside.clip(0, 1.3))

    def add_texture(self) -> None:
        """A room, a cloth or bands of light behind the drop, mostly out of focus."""
        u, pattern = self.u, np.zeros_like(self.light)
        for _ in range(self.random.integers(1, 4)):
            down = log_uniform(self.random, 3, 80)
            layer = self.clouds(down * log_uniform(self.random, 0.5, 12), down)
            pattern += u(0.05, 0.45) * min(1, down / 15) ** 0.5 * (np.tanh(3 * layer) if u() < 0.3 else layer)
        self.light *= np.exp(pattern * (1 - self.labels[0]))

    def add_objects(self) -> None:
        """Tweezers, clamps and tubes that reach into the picture. They are no liquid."""
        u, mask = self.u, np.zeros(self.light.shape, np.uint8)
        for _ in range(self.random.integers(1, 4)):
            tip, turn = np.array((u(0, self.width), u(0, self.height))), u(-3.6, 0.45)
            onward, aside = np.array((math.cos(turn), math.sin(turn))), np.array((-math.sin(turn), math.cos(turn)))
            near, far = u(0, 14) * (u() < 0.6), u(0, 220) * (u() < 0.7)
            corners = [tip + side * (near + far * end + 1) * aside + 400 * end * onward for side, end in _WEDGE]
            cv2.fillPoly(mask, [np.round(corners).astype(np.int32)], 255, cv2.LINE_AA)
        gap = 2 * self.random.integers(2, 9) + 1
        near_drop = cv2.dilate((self.labels[:3].max(axis=0) > 0.3).view(np.uint8), np.ones((gap, gap), np.uint8))
        _, parts = cv2.connectedComponents(mask)
        mask[np.isin(parts, parts[near_drop > 0])] = 0
        cover = cv2.GaussianBlur(mask / np.float32(255), (0, 0), u(0.4, 1) if u() < 0.6 else u(1, 5))
        shade = self.dark + log_uniform(self.random, 0.005, 0.5) * np.exp(0.5 * self.clouds(u(4, 40), u(4, 40)))
        self.paint(cover * (1 - self.labels[0]), shade)

    def add_tube(self) -> None:
        """A fibre or a capillary on which a drop hangs, away from the plate."""
        u, (rows, columns) = self.u, np.nonzero(self.labels[0] > 0.5)
        if not len(rows) or self.up[rows, columns].min() < 2:
            return
        radius, slope = np.ptp(rows) * u(0.03, 0.25) + 0.7, u(-0.15, 0.15)
        across = self.y - rows.mean() - u(-0.15, 0.2) * np.ptp(rows) - slope * (self.x - columns.mean())
        taper = (1 + u(-0.008, 0.008) * (self.x - columns.mean())).clip(0.2)
        tube = _soft(np.abs(across) - radius * taper, 0.4) * (1 - self.labels[0])
        self.paint(tube, self.dark + u(0, 0.9) * _soft(np.abs(across) - radius * taper * u(0.1, 0.7), u(0.4, 2)))

    def add_teeth(self) -> None:
        """Grooves, posts or a grating on the plate."""
        u, pitch = self.u, log_uniform(self.random, 4, 22)
        wave = np.sin(2 * math.pi * (self.along + u(-0.6, 0.6) * self.up) / pitch)
        plate = _soft(self.up - u(0, 0.15) * pitch * wave - u(0, 3), u(0.4, 2)) * (1 - self.labels[0])
        self.paint(
            plate, u(0.1, 0.8) * np.exp(u(0.3, 1.2) * wave * np.exp(self.up.clip(None, 0) / (pitch * u(0.5, 4))))
        )

    def add_needle(self) -> None:
        u, (radius, tip), along = self.u, self.shot.needle, self.along
        holds = radius > 0
        if not holds:
            radius, along = self.shot.size_px * log_uniform(self.random, 0.03, 0.35), along + u(-25, 25)
            wet = (self.labels[0] > 0.2) & (np.abs(along) < radius + 4)
            tip = float(self.up[wet].max(initial=3)) + log_uniform(self.random, 2, 70)
        along = along + self.random.normal(0, 0.03 if u() < 0.8 else 0.3) * (self.up - tip)
        rounding = 0 if holds or u() < 0.7 else radius * u(0.3, 1)
        side, end = np.abs(along) - radius + rounding, tip + rounding - self.up
        distance = np.hypot(side.clip(0), end.clip(0)) + np.maximum(side, end).clip(None, 0) - rounding
        shade = self.dark + (u(0.2, 1) * _soft(np.abs(along - u(-0.4, 0.4) * radius) - radius / 4) if u() < 0.2 else 0)
        self.paint((0.5 - distance).clip(0, 1), shade)
        self.labels[2] = _soft(distance)
        if holds:
            self.labels[:2] *= _soft(self.up - tip)
            sunk = radius * math.sin(self.shot.view.down) + 1 + u(0, 0.6) * tip * (u() < 0.3)
            self.paint(_soft(np.maximum(side, tip - sunk - self.up), 0.4), shade)

    def roughen_plate(self) -> None:
        u, dry = self.u, 1 - self.labels[0]
        grain = self.clouds(log_uniform(self.random, 2, 40), log_uniform(self.random, 1, 6))
        self.light *= np.exp(u(0.03, 0.35) * grain * dry * _soft(self.up - u(0, 12), 2))
        if self.shot.view.down < 0.03 and u() < 0.5:  # a rough edge in silhouette
            bumps = u(0.2, 1.5) * self.clouds(log_uniform(self.random, 2, 20), 1e3)
            self.paint(_soft(self.up - bumps, u(0.3, 1.2)), self.dark)

    def shorten_plate(self) -> None:
        """Its near edge cuts the reflection short."""
        u, size = self.u, self.shot.size_px
        depth = -float(self.up[self.labels[0] > 0.5].min(initial=0)) + 1 + size * log_uniform(self.random, 0.02, 0.3)
        for shade in (self.dark + log_uniform(self.random, 0.003, 0.2), log_uniform(self.random, 0.02, 0.5)):
            self.paint(_soft(self.up + depth, 0.3 + u(0, 0.15) * depth), shade)
            depth += size * log_uniform(self.random, 0.03, 1)

    def end_plate(self) -> None:
        """The plate is a block that ends within the picture."""
        reach = np.abs(self.along[self.labels[0] > 0.5]).max(initial=10) + self.u(4, 50)
        beyond = _soft(reach - self.along * self.random.choice((-1, 1)), self.u(0.3, 2)) * (1 - self.labels[2])
        self.paint(beyond, float(np.median(self.light[0])))

    def add_clutter(self) -> None:
        u, behind = self.u, 1 - self.labels[0]
        shade = np.zeros_like(self.light)
        for _ in range(self.random.integers(1, 30)):
            place = int(u(0, self.width)), int(u(0, self.height))
            cv2.circle(shade, place, int(log_uniform(self.random, 0.6, 5)), u(0.05, 0.55), -1, cv2.LINE_AA)
        for _ in range(self.random.integers(0, 3)):
            x, y = u(0, self.width), u(0, self.height)
            scratch = np.cumsum(self.random.normal(0, u(2, 25), (4, 2)), axis=0) + np.array((x, y))
            cv2.polylines(shade, [scratch.astype(np.int32)], False, u(0.1, 0.8), int(u(1, 3)))
        shade = cv2.GaussianBlur(shade, (0, 0), u(0.5, 2))
        if u() < 0.4:
            size = u(4, 30)
            shade += u(0.1, 0.8) * self.blob(u(0, self.width), u(0, self.height), size * u(0.5, 2), size, u(2, 6))
        self.light *= 1 - shade.clip(0, 1) * behind

    def shade(self) -> None:
        u = self.u
        self.light *= np.exp(log_uniform(self.random, 0.01, 0.25) * self.clouds(u(50, 200), u(50, 200)))
        if u() < 0.2:  # a spot of light, or the lens's own rim
            size = self.shot.size_px * u(0.9, 2.5)
            x, y = self.shot.view.x + u(-0.3, 0.3) * size, self.shot.view.y - u(0, 0.5) * size
            if (self.labels[0] * (spot := self.blob(x, y, size * u(1, 1.6), size, size * u(0.02, 0.15)))).sum() >= (
                0.8 * self.labels[0].sum()
            ):
                self.light *= u(0, 0.2) + spot

    def expose(self) -> None:
        u = self.u
        if u() < 0.1:
            self.light = cv2.blur(self.light, (1, 3))
        blur = u(0.3, 0.9) if u() < 0.72 else u(0.9, 1.8) if u() < 0.85 else u(1.8, 2.8)
        light = cv2.GaussianBlur(self.light, (0, 0), blur).clip(0)
        light *= u(0.5, 1.0) if u() < 0.72 else log_uniform(self.random, 1, 3)
        light = light.clip(0, 1) ** (1 if u() < 0.45 else u(0.42, 1.25))
        if u() < 0.15:
            light += u(0.3, 1.2) * (light - cv2.GaussianBlur(light, (0, 0), 1.2))
        black = u(-0.04, 0.08) if u() < 0.72 else u(0, 0.45) if u() < 0.6 else u(-0.15, 0)
        light = black + (1 - black) * light
        noise = self.random.standard_normal(light.shape, np.float32)
        noise = cv2.GaussianBlur(noise, (0, 0), 0.7) * 2 if u() < 0.3 else noise
        light += (
            noise
            * log_uniform(self.random, 0.001, 0.035)
            * (u() < 0.85)
            * (light < 0.999)
            * (0.4 + light.clip(0)) ** 0.5
        )
        self.light = 1 - light if u() < 0.03 else light

    def show_title(self) -> None:
        self.light[:], self.labels[:] = self.random.choice((0, 0, 1, self.u())), 0
        for _ in range(3):
            self.add_caption()

    def add_caption(self) -> None:
        u, ink = self.u, np.zeros(self.light.shape, np.uint8)
        for _ in range(self.random.integers(1, 4)):
            x, y = int(u(-20, self.width - 20)), int(u(5, self.height))
            if u() < 0.3:
                cv2.rectangle(ink, (x, y), (x + int(u(15, 70)), y + int(u(1, 14))), 255, -1)
            else:
                text = "".join(self.random.choice(_LETTERS, self.random.integers(2, 12)))
                font, size = int(self.random.integers(5)), log_uniform(self.random, 0.25, 1.1)
                cv2.putText(ink, text, (x, y), font, size, 255, 1 + (u() < 0.3), cv2.LINE_AA)
        if u() < 0.15:  # an outline that someone has laid over the picture
            ring = cv2.findContours((self.labels[1] > 0.5).view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
            marks = cv2.drawContours(np.zeros_like(ink), ring, -1, 1, 1 + (u() < 0.5), offset=(0, int(u(-5, 5))))
            self.paint(cv2.blur(marks * (self.clouds(4, 4) > u(-1, 0)).astype(np.float32), (2, 2)), u(0.3, 1))
        self.paint(ink / np.float32(255) * (self.labels[0] < 0.01), self.random.choice((0, 0, 1, u())))

    def warp(self) -> None:
        """Real drops are a little lopsided. Points move along the surface, which stays where it is."""
        push, roll = (
            log_uniform(self.random, 0.7, 7) * self.clouds(self.u(60, 140), self.u(35, 80)),
            self.shot.view.roll,
        )
        lift = self.u(0, 0.08) * self.clouds(50, 200) * self.up.clip(-40, 40)
        x, y = self.x + push * math.cos(roll), self.y + push * math.sin(roll) + lift
        self.light, *labels = (
            cv2.remap(layer, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
            for layer in (self.light, *self.labels)
        )
        self.labels = np.array(labels)

    def frame(self) -> None:
        """Black bars, as an editor leaves them."""
        for axis, size in ((self.x, self.width), (self.y, self.height)):
            outside = (axis < self.u(-0.2, 0.25) * size) | (axis > self.u(0.75, 1.2) * size)
            self.light[outside], self.labels[:3, outside] = 0, 0


def develop(shot: Shot, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """An 8-bit picture, and its (5, height, width) labels."""
    made, u = Print(shot, random), random.uniform
    steps = (
        (made.draw_flat, 0.42 if shot.view.down < _LEVEL else 0.03),
        (made.add_glare, 0.11),
        (made.add_texture, 0.16),
        (made.add_objects, 0.22),
        (made.add_tube, 0.08 * (not shot.needle[0])),
        (made.add_teeth, 0.03 * (not made.is_steep)),
        (made.add_needle, 1 if shot.needle[0] else 0.15 * (not made.is_steep)),
        (made.roughen_plate, 0.3),
        (made.shorten_plate, 0.22 * (not made.is_steep)),
        (made.end_plate, 0.06),
        (made.add_clutter, 0.35),
        (made.warp, 0.2),
        (made.shade, 0.78),
        (made.expose, 1),
        (made.add_caption, 0.18),
        (made.frame, 0.4 if made.is_steep else 0.04),
        (made.show_title, 0.006),
    )
    for step, chance in steps:
        if u() < chance:
            step()
    picture = (255 * made.light + 0.5).clip(0, 255).astype(np.uint8)
    if u() < 0.15:
        picture = _through_h264(picture, int(u(20, 36)))
    elif u() < 0.35:
        packed = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, int(u(35, 96))))[1]
        picture = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    return picture, made.labels


def _through_h264(picture: np.ndarray, quantiser: int) -> np.ndarray:
    encoder, decoder = av.CodecContext.create("libx264", "w"), av.CodecContext.create("h264", "r")
    encoder.height, encoder.width = picture.shape
    encoder.pix_fmt, encoder.thread_count, decoder.thread_count = "gray", 1, 1
    encoder.options = {"qp": str(quantiser), "preset": "veryfast"}
    packets = [*encoder.encode(av.VideoFrame.from_ndarray(picture, "gray")), *encoder.encode(None)]
    frame = next(frame for packet in (*packets, None) for frame in decoder.decode(packet))
    plane = frame.planes[0]
    return np.frombuffer(bytes(plane), np.uint8).reshape(plane.height, plane.line_size)[:, : plane.width].copy()
