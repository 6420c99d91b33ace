"""The wrapper for a simulator that steps one state at a time."""

from __future__ import annotations

import functools
import inspect
import numbers
import types
from typing import Any, Callable

import numpy as np

from ._shipping import parts_of


def vectorise(single: Any) -> Any:
    """Makes a simulator of one state into one of many, by a loop in Python. That is some 50 times slower than numpy.

    Given an object with `start` and `step`, and perhaps `level` and `goal`, it returns the simulator to use in its
    place. Its functions get each state in the form that `start` has: a float, a list, a tuple or an array of floats.
    It also serves as a decorator on each of those functions, which then get a list of floats.
    """
    if callable(single) and not hasattr(single, "step"):
        return _Looped(single, None)
    parts = parts_of(single)
    start = parts["start"]
    example = start() if callable(start) and _needs_nothing(start) else None if callable(start) else start
    looped = {name: _Looped(parts[name], example) for name in ("step", "level", "goal") if callable(parts.get(name))}
    return types.SimpleNamespace(**{**parts, **looped})


class _Looped:
    """A step, a level or a goal, called for each row. It has the signature of the function that it wraps."""

    # The tool then gathers fewer states for a call, since it is the states that take the time.
    steps_one_by_one = True

    def __init__(self, function: Callable[..., Any], example: Any) -> None:
        self.__wrapped__: Callable[..., Any] = function
        self._example = example

    def __call__(self, states: Any, *random: np.random.Generator, **constants: Any) -> Any:
        function = self.__wrapped__
        if constants:
            function = functools.partial(function, **constants)
        if not random:
            return [function(state) for state in self._each(states)]
        (generator,) = random
        outcomes = [function(state, generator) for state in self._each(states)]
        for outcome in outcomes:
            if not isinstance(outcome, (tuple, list)) or len(outcome) != 3:
                raise TypeError(f"step returned {outcome!r}. It must return the next state, a duration and a reward.")
        return tuple(zip(*outcomes))

    def _each(self, states: Any) -> Any:
        if isinstance(self._example, np.ndarray):
            return np.array(states, order="C")
        if isinstance(self._example, numbers.Real):
            return states[:, 0].tolist()
        if isinstance(self._example, tuple):
            return map(getattr(self._example, "_make", tuple), states.tolist())
        return states.tolist()


def _needs_nothing(function: Callable[..., Any]) -> bool:
    return all(each.default is not each.empty for each in inspect.signature(function).parameters.values())
