"""Loads a model's file, and finds its functions and constants."""

from __future__ import annotations

import functools
import hashlib
import inspect
import linecache
import numbers
import os
import queue  # noqa: F401 (libraries need Python's own, and a model's file may well have this name)
import random
import sys
import types
from typing import Any, Callable

import numpy as np

PROTOCOL = 1

# The functions that a model may have, and the arguments that each is called with before its constants.
_ARGUMENTS = {"step": ("state", "random"), "level": ("state",), "goal": ("state",), "start": ()}
_TYPES = {"bool": "flag", "int": "whole", "float": "real", "str": "text"}
_MODULE_NAME = "__fvrl_model__"


class ContractError(Exception):
    """The model is not as the contract says. The message is for its author, and needs no traceback."""


class Model:
    """A file with `start` and `step`, and perhaps `level` and `goal`."""

    def __init__(self, path: str, text: str) -> None:
        self._folder = os.path.dirname(os.path.realpath(path))
        self._names = _run(path, text, self._folder)
        if not callable(self._names.get("step")):
            raise ContractError("The model has no function step(state, random). 'fvrl new buffer' prints an example.")
        if "start" not in self._names:
            raise ContractError("The model has no start. Give the numbers of its first state, as in start = [0.0].")
        self._keywords = {
            name: _keywords(name, self._names[name]) for name in _ARGUMENTS if callable(self._names.get(name))
        }

    def declaration(self) -> dict[str, Any]:
        """What the tool must know before it asks for a step."""
        return {
            "protocol": PROTOCOL,
            "constants": self._constants(),
            "level": "level" in self._keywords,
            "goal": "goal" in self._keywords,
            "vectorised": not getattr(self._names["step"], "steps_one_by_one", False),
            "durations_are_means": bool(self._names.get("durations_are_means")),
            "tails": True,
            "imports_sha256": self._digest_of_imports(),
        }

    def bind(self, name: str, constants: dict[str, Any]) -> Callable[..., Any] | None:
        """One of the model's functions, with the constants that it names filled in."""
        if name not in self._keywords:
            return None
        own = {
            keyword.name: constants.get(keyword.name, self._default(keyword.name))
            for keyword in self._keywords[name]
            if keyword.name in constants or keyword.default is keyword.empty
        }
        return functools.partial(self._names[name], **own)

    def start(self, constants: dict[str, Any]) -> Any:
        function = self.bind("start", constants)
        return self._names["start"] if function is None else function()

    def _declared(self, name: str) -> list[inspect.Parameter]:
        return [keyword for keywords in self._keywords.values() for keyword in keywords if keyword.name == name]

    def _default(self, name: str) -> Any:
        return next((each.default for each in self._declared(name) if each.default is not each.empty), None)

    def _constants(self) -> dict[str, dict[str, Any]]:
        constants = {}
        for name in dict.fromkeys(keyword.name for keywords in self._keywords.values() for keyword in keywords):
            given = [each for each in self._declared(name) if each.default is not each.empty]
            kind = _kind((given or self._declared(name))[0])
            if kind is None:
                continue
            if any(_kind(other) is None or other.default != given[0].default for other in given[1:]):
                shown = " and ".join(repr(each.default) for each in given)
                raise ContractError(f"The constant {name} has the defaults {shown}. Give it one, in one function.")
            constants[name] = {"type": kind, "default": _text(given[0].default, kind) if given else None}
        return constants

    def _digest_of_imports(self) -> str | None:
        """Of the modules that the model took from its own folder: with one changed, it is another model."""
        digest = hashlib.sha256()
        found = False
        for name, module in sorted(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__")
            top = os.path.join(self._folder, name.partition(".")[0])
            if isinstance(file, str) and file.startswith((top + ".", top + os.sep)) and os.path.isfile(file):
                with open(file, "rb") as source:
                    digest.update(name.encode() + source.read().replace(b"\r\n", b"\n"))
                found = True
        return digest.hexdigest() if found else None


def _run(path: str, text: str, folder: str) -> dict[str, Any]:
    """Runs the file as a module, so that its `if __name__ == "__main__"` is passed over."""
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    module = sys.modules[_MODULE_NAME] = types.ModuleType(_MODULE_NAME)
    module.__file__ = os.path.abspath(path)
    sys.path[0], sys.argv = folder, [path]
    exec(compile(text, path, "exec", dont_inherit=True), vars(module))

    # A model that seeds the global generators would otherwise draw the same numbers in every worker.
    random.seed()
    np.random.seed()
    return vars(module)


def _keywords(name: str, function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The parameters that follow those which the worker passes."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # Compiled functions need not tell theirs.
        return []
    try:
        passed = signature.bind_partial(*_ARGUMENTS[name]).arguments
    except TypeError:
        wanted = ", ".join(_ARGUMENTS[name])
        raise ContractError(f"{name}{signature} must take ({wanted}), and then any constants by keyword.") from None
    return [
        parameter
        for parameter in signature.parameters.values()
        if parameter.name not in passed and parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD)
    ]


def _kind(keyword: inspect.Parameter) -> str | None:
    """The type of a constant, or None for a keyword that cannot be set, such as a table."""
    annotated = _TYPES.get(getattr(keyword.annotation, "__name__", str(keyword.annotation)))
    value = keyword.default
    if value is keyword.empty:
        return annotated or "number"
    if isinstance(value, (bool, np.bool_)):
        return "flag"
    if isinstance(value, numbers.Real):
        return "whole" if isinstance(value, numbers.Integral) and annotated != "real" else "real"
    return "text" if isinstance(value, str) else None


def _text(value: Any, kind: str) -> str:
    return repr(float(value)) if kind == "real" else str(value).lower() if kind == "flag" else str(value)
