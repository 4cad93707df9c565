"""The commands that track a recording or write its results."""

from pathlib import Path
from typing import Annotated

import typer

from dropscope.cli.console import print_results, progress_bar
from dropscope.cli.options import Jobs, Out, RecordingPath, option, settings_in, with_settings

commands = typer.Typer()


@commands.command(
    epilog="Example: dropscope track frames --fps 5000 --needle 16G --drop-temp 24 --wall-temp 80 --out a"
)
@with_settings("tracking", "scale", "conditions", "impact", "reading", "uncertainties", "properties")
def track(
    context: typer.Context,
    recording: RecordingPath,
    out: Out,
    rig: Annotated[Path | None, option("FILE", "Settings saved from the window. Options take precedence.")] = None,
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
