"""The commands that look at a recording without tracking it."""

import typer

import dropscope
from dropscope.cli.console import print_facts
from dropscope.cli.options import AsJson, Needle, NeedleMm, RecordingPath

commands = typer.Typer()


@commands.command(epilog="Example: dropscope info clip.wmv --json")
def info(recording: RecordingPath, as_json: AsJson = False) -> None:
    """Show a recording's length, size, bit depth and rate."""
    print_facts(dropscope.info(recording), as_json)


@commands.command(epilog="Example: dropscope calibrate needle.png --needle 16G --json")
def calibrate(
    context: typer.Context,
    recording: RecordingPath,
    needle: Needle = None,
    needle_mm: NeedleMm = None,
    as_json: AsJson = False,
) -> None:
    """Measure the needle and show the scale."""
    print_facts(dropscope.calibrate(recording, needle=needle, needle_mm=context.params["needle_mm"]), as_json)
