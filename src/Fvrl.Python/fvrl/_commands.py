"""A function for each command."""

from __future__ import annotations

import contextlib
import os
import tempfile
import warnings
from typing import Any, Iterable, Mapping, Protocol, Union

from . import _options, _shipping, _tool
from ._errors import Error, Interrupted, ResultWarning
from ._results import Result
from ._tool import Progress


class Simulator(Protocol):
    """A module, a class or an instance. It may also have `level` and `goal`."""

    @property
    def start(self) -> Any:
        """The numbers of the first state."""

    @property
    def step(self) -> Any:
        """`step(state, random)` gives the next states, the durations and the rewards."""


Path = Union[str, "os.PathLike[str]"]
Model = Union[Path, Simulator]

# The tool's exit codes with which it writes a result: ok, a difference found, not ok, and interrupted.
_WITH_RESULT = (0, 1, 3, 130)


def estimate(model: Model, *files: Path, progress: Progress = None, **options: Any) -> Result:
    """A probability, a cost or a mean time, with its interval.

    `set={"room": 32}` changes a constant, and a list or a range of values gives `rows`. Other keywords are the tool's
    options, such as `precision=0.01`, `seed=2`, `max_time=None` and `checkpoint="run.ckpt"`. `progress` is True,
    False, or a function of the share done and a line of text; by default it shows in a terminal or a notebook.
    """
    return _run("estimate", [model, *files], options, progress)


def exact(model: Path, *files: Path, progress: Progress = None, **options: Any) -> Result:
    """The analytic answer, in `exact`, where there is one."""
    return _run("exact", [model, *files], options, progress)


def size(model: Model, *files: Path, vary: Any, progress: Progress = None, **options: Any) -> Result:
    """The value, in `best`, that just meets a target: `size(model, vary={"room": (1, 100)}, at_most=1e-9)`."""
    return _run("size", [model, *files], {"vary": vary, **options}, progress)


def learn(model: Model, *files: Path, progress: Progress = None, **options: Any) -> Result:
    """The thresholds with the least long-run cost, or with `vary={"limit": (1, 50)}` the best constants."""
    return _run("learn", [model, *files], options, progress)


def evaluate(model: Path, *, progress: Progress = None, **options: Any) -> Result:
    """A discounted value under rare failures."""
    return _run("evaluate", [model], options, progress)


def explore(model: Path, *, progress: Progress = None, **options: Any) -> Result:
    """The chance to reach a barrier within a budget, by parallel copies or restarts."""
    return _run("explore", [model], options, progress)


def verify(*files: Path, progress: Progress = None, **options: Any) -> Result:
    """Holds the estimators to exact answers, on a model or on the standard table."""
    return _run("verify", files, options, progress)


def compare(old: Path | Result, new: Path | Result, **options: Any) -> Result:
    """Whether two results differ by more than chance."""
    return _run("compare", [old, new], options, progress=False)


def merge(*shares: Path | Result | Iterable[Path | Result], **options: Any) -> Result:
    """One result from the shares of a run with `shard=`, given one by one or as a list."""
    lists = ([share] if isinstance(share, (str, os.PathLike, Result)) else share for share in shares)
    return _run("merge", [share for each in lists for share in each], options, progress=False)


def reproduce(*names: str, progress: Progress = None, **options: Any) -> Result:
    """Runs the papers' experiments, and writes their report."""
    return _run("reproduce", names, options, progress)


def new(name: str | None = None) -> str:
    """The text of an example model, or without a name the list of them."""
    outcome = _tool.run(["new", *([name] if name else [])], {}, progress=False)
    if outcome.exit_code != 0:
        raise Error(outcome.error, outcome.exit_code)
    return outcome.output


def _run(command: str, inputs: Iterable[object], options: Mapping[str, Any], progress: Progress) -> Result:
    variables: dict[str, str] = {}
    with contextlib.ExitStack() as stack:
        words = []
        for given in inputs:
            if isinstance(given, (str, os.PathLike)):
                path = os.fspath(given)
                words.append(os.path.join(os.curdir, path) if path.startswith("-") else os.path.expanduser(path))
                continue
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="fvrl-"))
            if isinstance(given, Result):
                words.append(os.path.join(folder, "result.json"))
                given.save(words[-1])
            else:
                words.append(_shipping.pack(given, folder))
                variables = _shipping.variables()
        arguments = [command, *words, *_options.arguments({**options, "json": True})]
        outcome = _tool.run(arguments, variables, progress)

    result = Result(outcome.output) if outcome.exit_code in _WITH_RESULT and outcome.output else None
    if outcome.was_interrupted:
        raise Interrupted(result) from None
    if result is None:
        raise Error(outcome.error or f"The tool ended with exit code {outcome.exit_code}.", outcome.exit_code)
    for warning in result.warnings or ([] if result.ok else [f"The status is {result.status!r}."]):
        warnings.warn(warning, ResultWarning, stacklevel=3)
    return result
