"""A command for each study beyond the impact: its model alone, or with a recording."""

from pathlib import Path
from typing import Annotated

import typer

from dropscope.cli.console import print_facts, print_results, progress_bar
from dropscope.cli.options import AsJson, Text, option, settings_in, with_settings
from processing.errors import InputError

commands = typer.Typer()
_STUDIES = {
    "leidenfrost": (
        "A drop that hovers over a hot plate.",
        "--wall-temp 300 --radius-mm 2",
        ("liquid", "wall_temp", "surface"),
    ),
    "evaporation": (
        "A drop that evaporates in hot gas.",
        "--liquid dodecane --diameter-um 40 --speed 40 --gas-temp 547 --pressure-bar 5",
        ("liquid", "drop_temp"),
    ),
    "condensation": (
        "Drops that condense on a cold surface.",
        "--subcooling 5 --angle-deg 90 --r-max-mm 1",
        ("advancing_deg", "receding_deg"),
    ),
    "frost": (
        "Frost on a cold cylinder.",
        "--air-temp 22 --humidity 50 --wall-temp -15 --diameter-mm 50 --hours 4",
        ("wall_temp",),
    ),
}


def _study(
    context: typer.Context,
    recording: Annotated[
        Path | None,
        typer.Argument(metavar="[RECORDING]", help="Without one, the model runs alone.", show_default=False),
    ] = None,
    out: Annotated[Path | None, option("DIR", "The folder for tables and figures.")] = None,
    sweep: Annotated[Text, option("NAME=FROM:TO:COUNT", "Run the model alone over one input; needs --out.")] = None,
    as_json: AsJson = False,
) -> None:
    study, settings = str(context.info_name), settings_in(context)
    if sweep and (recording or not out):
        raise InputError("A sweep is of the model alone, and is written to files. Give --out, and no recording.")
    if recording:
        from dropscope.exports import summary_of
        from dropscope.workflow import track_into, track_path

        settings["study"] = study
        with progress_bar("Measuring") as progress:
            run = (
                track_into(recording, out, settings, None, progress)
                if out
                else track_path(recording, settings, None, progress)
            )
        if as_json:
            print_facts(summary_of(run), as_json)
        else:
            print_results(run.results, [out] if out else [])
        return
    from dropscope.studies import alone

    if sweep and out:
        with progress_bar("Sweeping") as progress:
            swept = alone.sweep(study, settings, sweep, progress)
        files = alone.export_alone(swept, out)
        table = {key: column.tolist() for key, column in swept.columns.items()}
        print_facts(table | {"wrote": ", ".join(map(str, files)), "warnings": swept.warnings}, as_json)
    else:
        found = alone.predict_alone(study, settings)
        wrote = {"wrote": ", ".join(map(str, alone.export_alone(found, out)))} if out else {}
        print_facts({**found.values, **wrote, "warnings": found.warnings}, as_json)


for _name, (_text, _example, _shared) in _STUDIES.items():
    _command = with_settings(_name, *_shared, "fps", "interval_s", "frames", "roi", "scale", "reading")(_study)
    commands.command(_name, help=_text, epilog=f"Example: dropscope {_name} {_example} --json")(_command)
