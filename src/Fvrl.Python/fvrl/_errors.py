"""What goes wrong."""

from __future__ import annotations

from ._results import Result


class Error(Exception):
    """There is no result. The message is the tool's, with the model's traceback if it raised an exception."""

    def __init__(self, message: str, exit_code: int | None = None) -> None:
        super().__init__(message)
        self.exit_code = exit_code


class ToolNotFound(Error):
    """The fvrl tool is not installed, or cannot be started. The message says how to install it."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the run. `result` holds what it had found, or is None if that was nothing."""

    def __init__(self, result: Result | None) -> None:
        super().__init__("" if result is None else f"So far:\n{result!r}")
        self.result = result


class ResultWarning(UserWarning):
    """One of a result's `warnings`: why its status is not "ok", or something else worth knowing."""
