"""Options that several commands share. Values stay text, so that the settings judge them in one place."""

from pathlib import Path
from typing import Annotated, Any

import typer


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


Text = str | None
RecordingPath = Annotated[
    Path,
    typer.Argument(
        metavar="RECORDING", help="A folder of frames, one of its frames, a camera file, a TIFF stack or a video."
    ),
]
Out = Annotated[Path, option("DIR", "The folder to write into.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Jobs = Annotated[int | None, option("N", "Threads that decode frames. The results do not depend on it.")]
Needle = Annotated[Text, option("GAUGE", "The needle's gauge, such as 16G.")]
NeedleMm = Annotated[Text, option("MM", "The needle's outer diameter.")]
Liquid = Annotated[Text, option("NAME", "The liquid; water unless named.")]
DropTemp = Annotated[Text, option("C", "The drop's temperature.")]
Wall = Annotated[Text, option("NAME", "The wall's material; copper unless named.")]
WallTemp = Annotated[Text, option("C", "The wall's temperature.")]
Rotate = Annotated[Text, option("DEG", "Turn the frames clockwise by 90, 180 or 270.")]
Flip = Annotated[Text, option("WAY", "Flip the frames after turning: horizontal or vertical.")]
RawSize = Annotated[Text, option("WxH", "The frame size of a file with no header.")]
RawPacking = Annotated[Text, option("NAME", "Its packing: 8, 16, 16-big-endian, 10, 12 or 12-chronos.")]


def settings_in(context: typer.Context) -> dict[str, Any]:
    """The options given that are settings."""
    from dropscope.settings import Settings

    return {
        name: value for name, value in context.params.items() if name in Settings.model_fields and value is not None
    }
