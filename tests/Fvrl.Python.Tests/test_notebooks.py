"""Simulators that have no file: those of a notebook, and those that step one state."""

from __future__ import annotations

import subprocess
import sys
import threading
import types
from typing import Any, NamedTuple

import numpy as np
import pytest

import fvrl
from support import BRIEF, assert_agrees, refusal, write

NOTEBOOK = """
import abc, dataclasses, enum, functools, typing
import numpy as np
import fvrl

SIDES = np.array([0.0, 1.0])

class Side(enum.IntEnum):
    HEADS = 1

class Odds(typing.NamedTuple):
    chance: float

@functools.lru_cache
def halved(value, times):
    return value if times == 0 else halved(value / 2, times - 1)

class Base(abc.ABC):
    start = [0.0]
    @abc.abstractmethod
    def step(self, state, random): ...
    @staticmethod
    def toss(random, count, chance):
        return SIDES[(random.random(count) < chance) * int(Side.HEADS)]

@dataclasses.dataclass(frozen=True)
class Coin(Base):
    odds: Odds
    @property
    def chance(self):
        return halved(dataclasses.replace(self).odds.chance, 1)
    def step(self, state, random, *, worth=1.0):
        heads = super().toss(random, len(state), self.chance)
        return heads, 1, worth * heads

SIDES[1] = 2
print(fvrl.estimate(Coin(Odds(0.5)), set={"worth": 3}, checkpoint="run.ckpt", **%r).to_json())
"""


def test_a_simulator_with_no_source_runs_and_is_known_again_in_a_later_session() -> None:
    sessions = [
        subprocess.run([sys.executable], input=blank + NOTEBOOK % BRIEF, capture_output=True, text=True)
        for blank in ("", "\n\n")
    ]
    assert [session.returncode for session in sessions] == [0, 0], sessions
    assert_agrees(fvrl.Result(sessions[0].stdout), 0.25 * 2 * 3)
    assert "Carrying on" in sessions[1].stderr


def test_a_module_is_taken_as_it_is_now(monkeypatch: pytest.MonkeyPatch) -> None:
    write("CHANCE, start = 0.25, [0]\ndef step(s, r): return s, 1, r.random(len(s)) < CHANCE", "tosses.py")
    monkeypatch.syspath_prepend(".")
    module: Any = __import__("tosses")
    module.CHANCE = 0.5
    assert_agrees(fvrl.estimate(module, **BRIEF), 0.5)


def test_what_cannot_be_sent_is_named() -> None:
    lock = threading.Lock()
    with pytest.raises(fvrl.Error, match="cannot be pickled.*lock"):
        fvrl.estimate(types.SimpleNamespace(start=[0], step=lambda state, random: lock))
    with pytest.raises(TypeError, match="object with start and step"):
        fvrl.estimate(types.SimpleNamespace(start=[0]))
    assert "state.nothing" in refusal(types.SimpleNamespace(start=[0], step=lambda state, random: state.nothing))


def test_a_simulator_of_one_state_gives_the_right_answer() -> None:
    def step(jobs: float, random: np.random.Generator, *, room: int = 3) -> tuple[float, float, float]:
        return (min(jobs + 1, room) if random.random() < 0.4 else max(jobs - 1, 0)), 1, jobs == room

    walk = fvrl.vectorise(types.SimpleNamespace(start=0, step=step, level=lambda jobs: jobs))
    result = fvrl.estimate(walk, set={"room": 2}, **{**BRIEF, "warm_up": 20})
    assert_agrees(result, 4 / 19)


class Pair(NamedTuple):
    left: float
    right: float


@pytest.mark.parametrize("start", [[0.0, 0.0], (0.0, 0.0), Pair(0, 0), np.zeros(2)])
def test_each_state_has_the_form_of_the_start(start: Any) -> None:
    def step(state: Any, random: np.random.Generator) -> Any:
        assert type(state) is type(start)
        return state[::-1], 1, state[0]

    looped = fvrl.vectorise(types.SimpleNamespace(start=start, step=step))
    after, _, rewards = looped.step(np.array([[1.0, 2.0], [3.0, 4.0]]), np.random.default_rng(1))
    assert np.asarray(after).tolist() == [[2, 1], [4, 3]] and list(rewards) == [1, 3]


def test_the_wrapper_is_a_decorator_in_a_file() -> None:
    model = write("""
        import fvrl
        start = [0.0]
        @fvrl.vectorise
        def step(state, random, *, chance=0.25):
            return state, 1, random.random() < chance
        """)
    assert_agrees(fvrl.estimate(model, set={"chance": 0.5}, **BRIEF), 0.5)
