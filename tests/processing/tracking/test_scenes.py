"""Seeded random scenes of every kind, tracked with no hint. Set DROPSCOPE_SEEDS, as "1 2 3", for other seeds."""

import os

import numpy as np
import pytest

from tests.rendered.scenes import KINDS, RenderedScene
from tests.rendered.truth import errors_of, misses_in_uncertainties, track_scene

BOUNCES = ("rebound", "rebound that leaves a residue", "repeated bounces")
COARSE = ("dim and noisy", "compressed", "small", "large")
OUTCOMES = {
    "splash": {"splash"},
    "break-up": {"partial rebound"},
    "rebound": {"rebound"},
    "repeated bounces": {"rebound"},
    "rebound that leaves a residue": {"partial rebound"},
    "large": {"unknown"},  # it ends before the recoil
    "cut by the side": {"deposition", "unknown"},  # the maximum spread is out of view
}
# Traits that have nothing to do with each other share a scene, which keeps the suite short.
PAIRED = {
    "mostly at rest": "mirror",
    "long empty start": "matte",
    "held at first": "blurred horizon",
    "late start": "large glare",
    "late start on a mirror": "vignette and flicker",
    "hanging from the needle": "part mirror",
    "next drop on the needle": "horizon over matte",
    "splash": "tilted matte",
    "break-up": "lettered",
    "drifting and lopsided": "rough horizon",
    "compressed": "tilted mirror",
    "dim and noisy": "dust",
    "no line": "glare through the outline",
}


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in PAIRED.values()])
@pytest.mark.parametrize("seed", [int(word) for word in os.environ.get("DROPSCOPE_SEEDS", "100").split()])
def test_scene(kind, seed):
    scene = RenderedScene(kind, PAIRED[kind], seed=seed) if kind in PAIRED else RenderedScene(kind, seed=seed)
    experiment = track_scene(scene)
    errors, slack = errors_of(experiment, scene), 2.5 if kind in COARSE else 1
    # Near 180 deg, a tenth of a pixel across the edge is a pixel along the surface.
    assert np.median(errors.diameter_px) < (1.5 if kind in BOUNCES else 0.5 * slack)
    assert np.median(errors.width_px) < 0.4 * slack
    assert np.median(errors.height_px) < 0.3 * slack
    assert errors.surface_px < 0.25 * slack
    assert len(errors.wrong_states) <= 2
    assert errors.far_off_unflagged == []
    assert errors.flagged_share <= 0.2 * slack
    if len(errors.angle_deg) >= 20:
        assert np.median(errors.angle_deg) < (8 if kind in BOUNCES else 4)
    if kind.startswith("late start"):
        assert errors.d0_share < 0.02
        assert experiment.results.values["v0_m_s"].reason == "the recording starts after the impact"
    else:
        assert errors.impact_frames < 0.1 * slack
        assert errors.d0_share < 0.004 * slack
        assert errors.v0_share < 0.01
    assert np.abs(list(misses_in_uncertainties(experiment, scene).values())).max() < 5
    assert experiment.results.facts["outcome"] in OUTCOMES.get(kind, {"deposition"})
