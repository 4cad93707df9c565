"""Printing a figure beside its target, and measuring in a process of its own."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

_missed: list[str] = []


def report(name: str, value: float, unit: str = "", most: float | None = None, least: float | None = None) -> None:
    target = f"at most {most:g}" if most is not None else f"at least {least:g}" if least is not None else ""
    is_missed = (most is not None and value > most) or (least is not None and value < least)
    print(f"{name:<62} {value:9.3g} {unit:<5} {target}{'  MISSED' * is_missed}", flush=True)
    if is_missed:
        _missed.append(name)


def finish() -> None:
    sys.exit(1 if _missed else 0)


def peak_memory_mb() -> float:
    """Of this process so far, on Linux and macOS."""
    status = Path("/proc/self/status")
    if status.exists():  # getrusage would count what the parent held when it started this process
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def in_fresh_process(module: str, *arguments: object) -> Any:
    """Run `module` with these arguments, and read the JSON on the last line that it prints."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()[-1])
