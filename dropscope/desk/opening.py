"""Opening whatever a person points at: a recording or a project."""

from dataclasses import dataclass
from pathlib import Path

from dropscope.experiment import Experiment
from dropscope.project import is_project, load_project, reopen
from dropscope.source import Source
from processing.errors import InputError
from processing.readers import Recording, open_recording


@dataclass(frozen=True)
class Opened:
    experiment: Experiment
    recording: Recording | None
    project: Path | None = None
    problem: str = ""  # why there is no recording


def open_path(path: Path) -> Opened:
    if is_project(path):
        return with_recording(load_project(path), path)
    recording = open_recording(path)
    return Opened(Experiment(Source.of(recording)), recording)


def with_recording(experiment: Experiment, project: Path | None = None) -> Opened:
    """The results of a project can be seen even if its recording is lost."""
    source = experiment.prepared().source
    try:
        return Opened(experiment, reopen(source), project)
    except InputError as error:
        moved = f"The recording is no longer at {source.path}. Where is it now?"
        return Opened(experiment, None, project, str(error) if source.path.exists() else moved)
