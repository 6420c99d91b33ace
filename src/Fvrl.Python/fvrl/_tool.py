"""Finds the tool and runs it, with progress and Ctrl-C."""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections import deque
from dataclasses import dataclass
from typing import Callable, Mapping, Sequence, Union

from ._errors import ToolNotFound

Progress = Union[bool, None, Callable[[float, str], object]]

_PROGRESS_LINE = re.compile(r"\d+ s, (\d+)%: (.*)")
_SECONDS_BETWEEN_LOOKS = 0.05
_INSTALL = (
    "With the .NET 10 SDK, run these in a clone of the project:\n"
    "    dotnet pack -c Release -o feed\n"
    "    dotnet tool install --global Fvrl.Cli --source feed\n"
    "If it is installed elsewhere, put it on the PATH, or give its path in the environment variable FVRL_TOOL."
)


@dataclass(frozen=True)
class Outcome:
    exit_code: int
    output: str
    error: str
    was_interrupted: bool


def run(arguments: Sequence[str], variables: Mapping[str, str], progress: Progress) -> Outcome:
    """Runs the tool to its end. The first Ctrl-C asks it for what it has, and the second kills it."""
    command = _find()
    display = _Display(progress)
    with tempfile.TemporaryFile() as output:
        try:
            process = subprocess.Popen(
                [*command, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                env=_environment(variables),
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            raise ToolNotFound(f"The fvrl tool cannot be started: {error}. {_INSTALL}") from None
        try:
            was_interrupted = _follow(process, display)
        finally:
            process.kill()
            process.wait()
            display.clear()
        output.seek(0)
        text = output.read().decode()
    if text:
        display.release()
    return Outcome(process.returncode, text, display.error(), was_interrupted)


def _find() -> list[str]:
    if named := os.environ.get("FVRL_TOOL"):
        if not (os.path.isfile(named) or shutil.which(named)):
            raise ToolNotFound(f"FVRL_TOOL is {named!r}, where there is no fvrl tool. {_INSTALL}")
        return ["dotnet", named] if named.endswith(".dll") else [named]
    home = os.environ.get("DOTNET_CLI_HOME") or os.path.expanduser("~")
    if found := shutil.which("fvrl") or shutil.which("fvrl", path=os.path.join(home, ".dotnet", "tools")):
        return [found]
    raise ToolNotFound(f"The fvrl tool is not installed. {_INSTALL}")


def _environment(variables: Mapping[str, str]) -> dict[str, str]:
    defaults = {"FVRL_PYTHON": sys.executable}

    # The tool's launcher finds the runtime by itself only in the usual places.
    if dotnet := shutil.which("dotnet"):
        root = os.path.dirname(os.path.realpath(dotnet))
        defaults.update({"DOTNET_ROOT": root} if os.path.isdir(os.path.join(root, "shared")) else {})
    return {**defaults, **os.environ, "FVRL_PROGRESS": "lines", **variables}


def _follow(process: subprocess.Popen[str], display: _Display) -> bool:
    """Shows what the tool says until it ends, and tells whether it was interrupted."""
    lines: deque[str] = deque()
    has_ended = threading.Event()

    def read() -> None:
        assert process.stderr is not None
        with process.stderr:
            for line in process.stderr:
                lines.append(line)
        has_ended.set()

    threading.Thread(target=read, daemon=True).start()
    was_interrupted = False
    while True:
        try:
            # Windows delivers Ctrl-C only between waits.
            is_over = has_ended.wait(_SECONDS_BETWEEN_LOOKS)
            while lines:
                display.take(lines.popleft())
            if is_over:
                process.wait()
                return was_interrupted
        except KeyboardInterrupt:
            if was_interrupted:
                raise
            was_interrupted = True

            # A Windows console has sent Ctrl-C to the tool already. A background job may ignore SIGINT.
            if sys.platform != "win32":
                process.send_signal(signal.SIGTERM)


class _Display:
    """Sorts the tool's standard error into progress, its error, and what the model prints."""

    def __init__(self, progress: Progress) -> None:
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._progress = is_watched if progress is None else progress
        self._error: list[str] = []
        self._last = ""
        self._width = 0

    def take(self, line: str) -> None:
        if match := _PROGRESS_LINE.match(line):
            if callable(self._progress):
                self._progress(int(match[1]) / 100, match[2])
            elif self._progress:
                self._write("\r" + match[0].ljust(self._width))
                self._width = len(match[0])
        elif line.startswith("error: "):
            self.release()
            self._error = [line]
        elif self._error:
            self._error.append(line)
        elif not line.startswith("warning: "):  # The result has the warnings.
            self._last = line
            self.clear()
            self._write(line)

    def error(self) -> str:
        return "".join(self._error or self._last).removeprefix("error: ").strip()

    def release(self) -> None:
        """Shows what was held back as the tool's last words, and was not."""
        self._write("".join(self._error))
        self._error = []

    def clear(self) -> None:
        if self._width:
            self._write("\r" + " " * self._width + "\r")
            self._width = 0

    @staticmethod
    def _write(text: str) -> None:
        print(text, end="", file=sys.stderr, flush=True)
