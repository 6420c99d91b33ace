"""What the user hears of a faulty model, and what becomes of the workers."""

from __future__ import annotations

import json
import os
import signal
import sys
from pathlib import Path

import pytest

import fvrl
from support import BRIEF, assert_agrees, coin, is_running, refusal, start_tool, wait_until, write

ANNOUNCE = "import os, time; open('pid.tmp', 'w').write(str(os.getpid())); os.rename('pid.tmp', 'pid')"


def worker() -> int:
    wait_until(Path("pid").exists)
    return int(Path("pid").read_text())


def test_an_exception_shows_the_traceback_of_the_model_alone() -> None:
    message = refusal(coin("1 / 0"))
    assert 'File "model.py", line 7, in step' in message and "1 / 0" in message and "ZeroDivisionError" in message
    assert "fvrl_worker" not in message


@pytest.mark.parametrize("line, cause", [
    ("return heads, 1.0", "must return three things"),
    ("return np.array([heads, heads]), 1.0, heads", "shape (2, 128). It must be (128, 1)"),
    ("return heads, 1.0, heads[1:]", "rewards that step returned have the shape (127,)"),
    ("return heads, None, heads", "durations that step returned must be real numbers"),
    ("return heads, -1, heads", "from state [0] gave duration -1"),
    ("return heads, 1, np.where(state[:, 0] > 0, np.nan, 0)", "from state [1] gave duration 1 and reward NaN"),
    ("return np.where(heads, np.nan, 0), 1, 0", "led to [NaN]"),
    ("heads = np.random.random(len(state)) < chance", "same seed gave different steps"),
    ("heads = np.full(len(state), random.random() < 0.5)", "one random number seems to serve them all"),
    ("import os; os._exit(7)", "exited with code 7 while taking a step"),
    ("import os; os.kill(os.getpid(), 9)", "was killed"),
    ("raise SystemExit(0)", "SystemExit"),
])
def test_a_faulty_step_is_named(line: str, cause: str) -> None:
    assert cause in refusal(coin(line))


@pytest.mark.parametrize("text, cause", [
    ("start = [0]\ndef step(:", "SyntaxError"),
    ("start = [0]", "no function step"),
    ("def step(state, random): pass", "no start"),
    ("start = [0]\ndef step(state): pass", "must take (state, random)"),
    ("start = []\ndef step(state, random): pass", "start has the shape (0,)"),
    ("start = [0]\ndef step(state, random, *, room): pass", "Give --set room=VALUE"),
    ("start = [0]\ndef step(s, r, *, room=1): pass\ndef goal(s, *, room=2): pass", "defaults 1 and 2"),
    ("start = [0]\ndef step(s, r): pass\ndef level(s): return s * float('nan')", "NaN"),
])
def test_a_faulty_file_is_named(text: str, cause: str) -> None:
    assert cause in refusal(write(text))


def test_a_constant_is_checked_against_its_default() -> None:
    model = write("start = [0]\ndef step(state, random, *, room=32): pass")
    assert "Did you mean 'room'?" in refusal(model, set={"rom": 1})
    assert "must be a whole number" in refusal(model, set={"room": 2.5})


def test_a_missing_python_or_numpy_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("FVRL_PYTHON", "no-such-python")
    assert "'no-such-python', from FVRL_PYTHON) cannot be started" in refusal(coin())
    os.chmod(write(f'#!/bin/sh\necho a banner\nexec {sys.executable} -S "$@"', "bare"), 0o755)
    monkeypatch.setenv("FVRL_PYTHON", "./bare")
    assert "cannot import numpy" in refusal(coin())


def test_a_model_may_print_and_be_saved_by_any_editor(capsys: pytest.CaptureFixture[str]) -> None:
    model = Path(coin(before="import os; print('from Python: é'); os.system('echo from a child; cat')"))
    Path("queue.py").write_text(model.read_text().replace("\n", "\r\n"), encoding="utf-16")
    assert_agrees(fvrl.estimate("queue.py", **BRIEF), 0.25)
    assert "from Python: é\nfrom a child" in capsys.readouterr().err


def test_a_worker_that_hangs_is_stopped_and_the_checkpoint_is_kept() -> None:
    model = coin("while os.path.exists('hang'): pass", before=ANNOUNCE)
    first = fvrl.estimate(model, checkpoint="run.ckpt", **BRIEF)
    saved = Path("run.ckpt").read_bytes()
    Path("hang").touch()
    assert "hangs: it gave no answer for 0.5 s" in refusal(model, checkpoint="run.ckpt", step_timeout=0.5)
    assert not is_running(worker())
    assert Path("run.ckpt").read_bytes() == saved
    Path("hang").unlink()
    assert fvrl.estimate(model, checkpoint="run.ckpt", **BRIEF).estimate == first.estimate


# The sum never lets another thread of its process run.
@pytest.mark.parametrize("stall", ["time.sleep(600)", "sum(range(10**13))"])
def test_no_worker_outlives_a_tool_that_is_killed(stall: str) -> None:
    with start_tool("estimate", coin(f"{ANNOUNCE}; {stall}")) as tool:
        process = worker()
        tool.kill()
    wait_until(lambda: not is_running(process))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_whole_group_gives_the_partial_result(stop: int) -> None:
    endless = ["--method", "mc", "--warm-up", "1", "--precision", "1e-9", "--threads", "1", "--json"]
    model = coin(f"next(CALLS) == 5000 and exec({ANNOUNCE!r})", before="import itertools; CALLS = itertools.count()")
    with start_tool("estimate", model, *endless, start_new_session=True) as tool:
        process = worker()
        os.killpg(tool.pid, stop)
        output, error = tool.communicate()
    assert tool.returncode == 130, error
    assert json.loads(output)["estimate"] == pytest.approx(0.25, rel=0.05)
    assert not is_running(process)
