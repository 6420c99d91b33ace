"""Hands a simulator that lives in this process, as in a notebook, to the tool's workers."""

from __future__ import annotations

import hashlib
import inspect
import io
import os
import pickle
import sys
import types
from typing import Any, Mapping

from ._by_value import Pickler
from ._errors import Error

_PARTS = ("start", "step", "level", "goal", "durations_are_means")

# The digest makes the text, by which a checkpoint knows its model, change when the simulator does.
_MODEL = """\
# A simulator from Python, pickled with the digest {digest}
from fvrl._shipping import unpack

globals().update(unpack(__file__))
"""


def pack(simulator: Any, folder: str) -> str:
    """Writes the simulator as it is now to a folder, and returns the model's file."""
    parts = parts_of(simulator)
    data = io.BytesIO()
    try:
        Pickler(data, home=_home(simulator, parts["step"])).dump(parts)
    except (pickle.PicklingError, TypeError, AttributeError, ValueError, RecursionError) as error:
        raise Error(
            f"The simulator cannot be sent to the workers, since it refers to something that cannot be pickled: "
            f"{error}. Make that inside its functions, or put the simulator in a file."
        ) from error
    path = os.path.join(folder, "simulator.py")
    with open(path + ".pickle", "wb") as file:
        file.write(data.getvalue())
    with open(path, "w", encoding="utf-8") as model:
        model.write(_MODEL.format(digest=hashlib.sha256(data.getvalue()).hexdigest()))
    return path


def unpack(path: str) -> dict[str, Any]:
    with open(path + ".pickle", "rb") as file:
        return dict(pickle.load(file))


def variables() -> dict[str, str]:
    """Pickled code needs this very interpreter, and the modules that it can import."""
    folders = [os.path.abspath(folder) for folder in sys.path]
    folders.append(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    return {"FVRL_PYTHON": sys.executable, "PYTHONPATH": os.pathsep.join(folders)}


def parts_of(simulator: Any) -> dict[str, Any]:
    """Those of a model's parts that a simulator has."""
    if isinstance(simulator, Mapping):
        simulator = types.SimpleNamespace(**simulator)
    parts = {name: getattr(simulator, name) for name in _PARTS if getattr(simulator, name, None) is not None}
    if "start" not in parts or not callable(parts.get("step")):
        raise TypeError(
            f"A model is a file's name, or an object with start and step, such as "
            f"types.SimpleNamespace(start=[0.0], step=step). This is a {type(simulator).__name__} without them."
        )
    if isinstance(simulator, type) and inspect.isfunction(parts["step"]):
        if parts["step"].__code__.co_varnames[:1] == ("self",):
            raise TypeError(f"{simulator.__name__} is a class. Give an instance of it: {simulator.__name__}().")
    return parts


def _home(simulator: Any, step: Any) -> set[str]:
    """The simulator's own modules. They go by value, since their variables may have been set since the import."""
    owners = (simulator, inspect.unwrap(step))
    names = {owner.__name__ if inspect.ismodule(owner) else getattr(owner, "__module__", None) for owner in owners}
    libraries = ("types", "builtins", "functools", "argparse", "fvrl", "numpy")
    return {"__main__", *(name for name in names if name and name.partition(".")[0] not in libraries)}
