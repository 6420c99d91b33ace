"""Turns the bytes of a request into a call of the model, and checks the shapes of what comes back."""

from __future__ import annotations

import json
import struct
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

from .model import ContractError, Model
from .tails import InvertingGenerator

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

_SEED = struct.Struct("<4Q")
_DOUBLE = np.dtype("<f8")
_NOTHING = np.zeros(1)
_READERS: dict[str, Callable[[str], Any]] = {
    "whole": int,
    "real": float,
    "text": str,
    "flag": lambda text: text == "true",
    "number": lambda text: int(text) if text.lstrip("-").isdigit() else float(text),
}


class Stepper:
    """A model under the constants of the last INIT. Every reply holds one column after another."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._types = {name: constant["type"] for name, constant in model.declaration()["constants"].items()}
        self._bits = np.random.SFC64(0)
        self._random = np.random.Generator(self._bits)
        self._step: Any = None
        self._marks: list[tuple[str, Callable[..., Any]]] = []
        self._width = 0

    def configure(self, request: bytearray) -> Floats:
        constants = {name: _READERS[self._types[name]](text) for name, text in json.loads(request).items()}
        self._step = self._model.bind("step", constants)
        bound = [(name, self._model.bind(name, constants)) for name in ("level", "goal")]
        self._marks = [(name, function) for name, function in bound if function is not None]
        start = np.atleast_1d(_numbers(self._model.start(constants), "start"))
        if start.size == 0 or start.size != start.shape[-1]:
            raise ContractError(f"start has the shape {start.shape}. It must be one state: a list of numbers.")
        self._width = start.size
        reply = np.empty((self._width + len(self._marks), 1), _DOUBLE)
        reply[: self._width, 0] = start.ravel()
        self._mark(reply)
        return reply

    def step(self, request: bytearray) -> Floats:
        return self._advance(self._seed(request), self._random)

    def step_from_uniforms(self, request: bytearray) -> Floats:
        numbers = self._seed(request)
        random = InvertingGenerator(self._bits, numbers[self._width:].tolist())
        reply = self._advance(numbers[: self._width], random)
        return np.append(reply, random.used).astype(_DOUBLE)

    def _seed(self, request: bytearray) -> Floats:
        """Sets the generator from the head of a request, and returns the numbers that follow."""
        state = {"state": _SEED.unpack_from(request)}
        self._bits.state = {"bit_generator": "SFC64", "state": state, "has_uint32": 0, "uinteger": 0}  # type: ignore
        return np.frombuffer(request, _DOUBLE, offset=_SEED.size)

    def _advance(self, numbers: Floats, random: np.random.Generator) -> Floats:
        width = self._width
        count = len(numbers) // width
        outcome = self._step(numbers.reshape(width, count).T, random)
        if not isinstance(outcome, (tuple, list)) or len(outcome) != 3:
            raise ContractError(
                f"step returned {_describe(outcome)}. It must return three things: the next states, the durations "
                "and the rewards."
            )
        states = _numbers(outcome[0], "The next states that step returned")
        if states.shape != (count, width) and (width, states.shape) != (1, (count,)):
            raise ContractError(
                f"step returned next states of the shape {states.shape}. It must be {(count, width)}, as it was given: "
                "a row for each particle, and a column for each number of start. np.column_stack makes that."
            )
        durations = _column(outcome[1], count, "The durations that step returned")
        rewards = _column(outcome[2], count, "The rewards that step returned")

        # Pipes are dear, and most steps toward a rare event earn nothing.
        rewards = rewards if np.count_nonzero(rewards) else _NOTHING
        end = (width + len(self._marks)) * count
        reply = np.empty(end + 2 + durations.size + rewards.size, _DOUBLE)
        columns = reply[:end].reshape(-1, count)
        columns[:width] = states.T
        self._mark(columns)
        for values in (durations, rewards):
            reply[end] = values.size
            reply[end + 1:end + 1 + values.size] = values
            end += 1 + values.size
        return reply

    def _mark(self, reply: Floats) -> None:
        """Fills in the level and the goal of the states in a reply."""
        for row, (name, function) in enumerate(self._marks, self._width):
            # A function that writes to its argument must not change the states.
            values = function(reply[: self._width].copy().T)
            reply[row] = _column(values, reply.shape[1], f"The values that {name} returned", may_be_one=False)
            if name == "goal":
                reply[row] = np.sign(abs(reply[row]))  # 0 or 1, and a NaN stays for the tool to report.


def _numbers(value: Any, what: str) -> NDArray[Any]:
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and value is not None:
            array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise ContractError(f"{what} must be numbers in a regular shape, but: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ContractError(f"{what} must be real numbers, and not {_describe(value)}.")
    return array


def _column(value: Any, count: int, what: str, may_be_one: bool = True) -> NDArray[Any]:
    array = _numbers(value, what)
    if array.shape == (count,) or (array.ndim == 0 and (may_be_one or count == 1)):
        return array
    if array.shape == (count, 1):
        return array[:, 0]
    scalar = ", or one number for all" if may_be_one else ""
    raise ContractError(f"{what} have the shape {array.shape}. It must be {(count,)}: one for each particle{scalar}.")


def _describe(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with the shape {value.shape}"
    if isinstance(value, (tuple, list)):
        return f"a {type(value).__name__} of {len(value)}"
    return "None" if value is None else f"a {type(value).__name__}"
