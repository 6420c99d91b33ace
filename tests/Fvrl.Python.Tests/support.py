"""Small models, and ways to run the tool and to watch its workers."""

from __future__ import annotations

import os
import subprocess
import textwrap
import time
from pathlib import Path
from typing import Any, Callable

import pytest

import fvrl

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "docs" / "examples"

long = pytest.mark.skipif(os.environ.get("FVRL_LONG_TESTS") != "1", reason="Set FVRL_LONG_TESTS=1 to run it.")

# Plain simulation with no pilot: the least that a run can do.
BRIEF: dict[str, Any] = {"method": "mc", "warm_up": 1, "replications": 32, "threads": 1}

COIN = """
    import numpy as np
    start = [0.0]
    def step(state, random, *, chance=0.25):
        heads = random.random(len(state)) < chance
        {}
        return heads, 1.0, heads
    """


def write(text: str, name: str = "model.py") -> str:
    Path(name).write_text(textwrap.dedent(text))
    return name


def coin(line: str = "", before: str = "") -> str:
    """A model that tosses a coin, with one more line in its step, and perhaps more before it all."""
    return write(textwrap.dedent(before) + "\n" + textwrap.dedent(COIN).format(line))


def start_tool(*arguments: str, **how: Any) -> subprocess.Popen[str]:
    tool = os.environ["FVRL_TOOL"]
    command = [*(["dotnet"] if tool.endswith(".dll") else []), tool, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **how)


def refusal(model: Any, **options: Any) -> str:
    with pytest.raises(fvrl.Error) as caught:
        fvrl.estimate(model, **{**BRIEF, **options})
    assert caught.value.exit_code == 2, caught.value
    return str(caught.value)


def numbers(result: fvrl.Result) -> dict[str, Any]:
    return {name: value for name, value in result.to_dict().items() if name != "seconds"}


def assert_agrees(result: Any, exact: float) -> None:
    """A false alarm has a chance of 1e-4 with 32 replications or more, and an estimate that is 10% off must fail."""
    limit = 4.47 * result.std_error
    assert result.status == "ok" and result.replications >= 32
    assert limit < 0.048 * exact
    assert abs(result.estimate - exact) < limit


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "It did not happen within a minute."
        time.sleep(0.02)


def is_running(process: int) -> bool:
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
