"""Measure drop impacts in high-speed recordings.

    run = dropscope.track("frames", fps=5000, needle="16G", drop_temp=24, wall_temp=80)
    print(run.summary["d_star_max"])
    run.export("results")

Only the names in `__all__` are public.
"""

from typing import TYPE_CHECKING, Any

from dropscope.version import __version__
from processing.errors import InputError

if TYPE_CHECKING:
    from dropscope.api import Run, calibrate, cooling, frame, info, load, model, track

__all__ = ["InputError", "Run", "__version__", "calibrate", "cooling", "frame", "info", "load", "model", "track"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `dropscope --help` does not wait for NumPy and OpenCV.
    if name not in __all__:
        raise AttributeError(f"module 'dropscope' has no attribute '{name}'")
    from dropscope import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted(__all__)
