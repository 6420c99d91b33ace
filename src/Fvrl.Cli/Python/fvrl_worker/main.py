"""Answers the tool's requests until it closes the pipe."""

from __future__ import annotations

import json
import os
import sys
import traceback

from .process import Channel, keep_freed_memory

_OLDEST_NUMPY = (1, 17)
_HERE = os.path.dirname(os.path.abspath(__file__))


def main(path: str) -> None:
    channel = Channel()
    channel.end_with_tool()
    keep_freed_memory()
    if (load := channel.receive()) is None:
        return
    if (lack := _lack_of_numpy()) is not None:
        channel.send(b"FAIL", lack.encode(errors="replace"))
        return

    from .model import ContractError, Model
    from .stepping import Stepper

    try:
        model = Model(path, load[1].decode())
        channel.send(b"FVRL", json.dumps(model.declaration()).encode())
        stepper = Stepper(model)
        answers = {b"INIT": stepper.configure, b"STEP": stepper.step, b"TAIL": stepper.step_from_uniforms}
        while (request := channel.receive()) is not None:
            channel.send(b"OKAY", answers[request[0]](request[1]).data.cast("B"))
    except ContractError as error:
        channel.send(b"FAIL", str(error).encode(errors="replace"))
    except BaseException as error:  # A model that calls sys.exit is at fault too.
        channel.send(b"FAIL", _traceback(error).encode(errors="replace"))


def _lack_of_numpy() -> str | None:
    advice = f"Install it with '{sys.executable} -m pip install numpy', or name another Python in FVRL_PYTHON."
    try:
        import numpy
    except ImportError as error:
        return f"{sys.executable} cannot import numpy ({error}). {advice}"
    if tuple(int(part) for part in numpy.__version__.split(".")[:2]) < _OLDEST_NUMPY:
        return f"{sys.executable} has numpy {numpy.__version__}, which has no Generator. A later one is needed."
    return None


def _traceback(error: BaseException) -> str:
    """The traceback from the model's first frame on."""
    frames = error.__traceback__
    while frames is not None and os.path.dirname(frames.tb_frame.f_code.co_filename) == _HERE:
        frames = frames.tb_next
    lines = traceback.format_exception(type(error), error, frames)
    return "The model raised an exception.\n" + "".join(lines).rstrip()
