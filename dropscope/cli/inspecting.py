"""The commands that look at a recording without tracking it."""

from pathlib import Path
from typing import Annotated

import typer

import dropscope
from dropscope.cli.console import print_facts
from dropscope.cli.options import (
    AsJson,
    Flip,
    Needle,
    NeedleMm,
    RawPacking,
    RawSize,
    RecordingPath,
    Rotate,
    option,
    settings_in,
)

commands = typer.Typer()


@commands.command(epilog="Example: dropscope info clip.wmv --json")
def info(
    context: typer.Context,
    recording: RecordingPath,
    rotate: Rotate = None,
    flip: Flip = None,
    raw_size: RawSize = None,
    raw_packing: RawPacking = None,
    as_json: AsJson = False,
) -> None:
    """Show a recording's length, size, bit depth and rate."""
    print_facts(dropscope.info(recording, **settings_in(context)), as_json)


@commands.command(epilog="Example: dropscope calibrate needle.png --needle 16G --json")
def calibrate(
    context: typer.Context,
    recording: RecordingPath,
    needle: Needle = None,
    needle_mm: NeedleMm = None,
    rotate: Rotate = None,
    flip: Flip = None,
    raw_size: RawSize = None,
    raw_packing: RawPacking = None,
    as_json: AsJson = False,
) -> None:
    """Measure the needle and show the scale."""
    print_facts(dropscope.calibrate(recording, **settings_in(context)), as_json)


@commands.command(
    epilog="Example: dropscope frame shot.cine 120 --out frame.tif", context_settings={"ignore_unknown_options": True}
)
def frame(
    context: typer.Context,
    recording: RecordingPath,
    index: Annotated[int, typer.Argument(metavar="INDEX", help="The frame, counted from 0.")],
    out: Annotated[Path, option("FILE", "The .tif or .png file to write.")],
    raw: Annotated[bool, typer.Option("--raw", help="The stored codes, in place of the grey that is tracked.")] = False,
    rotate: Rotate = None,
    flip: Flip = None,
    raw_size: RawSize = None,
    raw_packing: RawPacking = None,
) -> None:
    """Write one frame as a picture."""
    from dropscope.exports.frame import export_frame

    export_frame(recording, index, out, raw=raw, **settings_in(context))
    print(f"Wrote {out}")
