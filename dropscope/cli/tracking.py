"""The commands that track a recording or write its results."""

from pathlib import Path
from typing import Annotated

import typer

from dropscope.cli.console import print_results, progress_bar
from dropscope.cli.options import (
    DropTemp,
    Flip,
    Jobs,
    Liquid,
    Needle,
    NeedleMm,
    Out,
    RawPacking,
    RawSize,
    RecordingPath,
    Rotate,
    Text,
    Wall,
    WallTemp,
    option,
    settings_in,
)

commands = typer.Typer()


@commands.command(
    epilog="Example: dropscope track frames --fps 5000 --needle 16G --drop-temp 24 --wall-temp 80 --out a"
)
def track(
    context: typer.Context,
    recording: RecordingPath,
    out: Out,
    fps: Annotated[Text, option("F", "Frames a second, as filmed. A video's playback rate is never used.")] = None,
    frames: Annotated[Text, option("A:B", "Track only frames A up to, but not including, B.")] = None,
    roi: Annotated[Text, option("X,Y,W,H", "Look only in this region.")] = None,
    surface: Annotated[Text, option("X1,Y1,X2,Y2", "Two points on the surface, in place of the line found.")] = None,
    impact_frame: Annotated[Text, option("FRAME", "The frame of time 0, in place of the one found.")] = None,
    rotate: Rotate = None,
    flip: Flip = None,
    raw_size: RawSize = None,
    raw_packing: RawPacking = None,
    needle: Needle = None,
    needle_mm: NeedleMm = None,
    px_per_mm: Annotated[Text, option("S", "The scale, if it is known.")] = None,
    scale_from: Annotated[Text, option("RECORDING", "A picture of the needle at the same magnification.")] = None,
    d0_mm: Annotated[Text, option("MM", "The drop's diameter, if its fall was not filmed.")] = None,
    liquid: Liquid = None,
    drop_temp: DropTemp = None,
    wall: Wall = None,
    wall_temp: WallTemp = None,
    rig: Annotated[Path | None, option("FILE", "Settings saved from the window. Options take precedence.")] = None,
    fps_u: Annotated[Text, option("F", "The rate's standard uncertainty; 0.01 % unless given.")] = None,
    needle_mm_u: Annotated[Text, option("MM", "That of the needle's diameter; 0.007 unless given.")] = None,
    px_per_mm_u: Annotated[Text, option("S", "That of --px-per-mm; 0 unless given.")] = None,
    temp_u: Annotated[Text, option("K", "That of each temperature; 0.5 unless given.")] = None,
    jobs: Jobs = None,
) -> None:
    """Track a recording and write its results.

    Writes frames.csv, summary.json and project.dropscope. Corrections in an earlier project there are kept.
    """
    from dropscope.rig import with_rig
    from dropscope.workflow import track_into

    options = settings_in(context)
    if rig:
        options = with_rig(rig, options)
    with progress_bar("Tracking") as progress:
        experiment = track_into(recording, out, options, jobs, progress)
    if corrections := experiment.corrections:
        print(f"Kept from the earlier project: {corrections.described()}.")
    print_results(experiment.results, _outputs(out))


@commands.command(epilog="Example: dropscope export results/project.dropscope --out final")
def export(
    project: Annotated[Path, typer.Argument(metavar="PROJECT", help="A .dropscope file.")],
    out: Out,
) -> None:
    """Write the results of a saved project, with its corrections."""
    from dropscope.project import load_project
    from dropscope.workflow import export_into, up_to_date

    experiment = up_to_date(load_project(project))
    print_results(experiment.results, export_into(experiment, out))


@commands.command(epilog="Example: dropscope sample --out sample-results")
def sample(out: Out) -> None:
    """Render the sample impact into DIR/frames, and track it."""
    from dropscope.sample import FRAME_COUNT, SETTINGS, render_sample
    from dropscope.workflow import track_into

    with progress_bar("Rendering") as progress:
        frames = render_sample(out / "frames", lambda frame: progress(frame, FRAME_COUNT))
    with progress_bar("Tracking") as progress:
        experiment = track_into(frames, out, SETTINGS, progress=progress)
    print("The sample is rendered, not filmed.")
    print_results(experiment.results, [frames, *_outputs(out)])


def _outputs(folder: Path) -> list[Path]:
    return [folder / name for name in ("frames.csv", "summary.json", "project.dropscope")]
