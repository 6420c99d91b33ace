"""Answers for simulators in Python, held to closed forms."""

from __future__ import annotations

import math
import resource
from pathlib import Path

import pytest

import fvrl
from support import BRIEF, EXAMPLES, assert_agrees, coin, long, numbers, refusal, write

BUFFER = EXAMPLES / "buffer.py"


def test_the_buffer_loses_what_the_embedded_chain_does() -> None:
    assert_agrees(fvrl.estimate(BUFFER, set={"room": 32}, precision=0.02), 1.9306532e-10)


def test_a_seed_gives_the_same_numbers_on_any_threads_after_a_resumption_and_from_shares() -> None:
    job = {"set": {"room": 12}, "seed": 7, "replications": 40}
    whole = numbers(fvrl.estimate(BUFFER, threads=1, **job))
    assert len(whole["rungs"]) > 2
    assert numbers(fvrl.estimate(BUFFER, threads=2, **job)) == whole

    # Neither 21 nor 20 is the end of a group of replications.
    with pytest.warns(fvrl.ResultWarning, match="only 21"):
        fvrl.estimate(BUFFER, checkpoint="run.ckpt", **{**job, "replications": 21})
    assert numbers(fvrl.estimate(BUFFER, checkpoint="run.ckpt", **job)) == whole
    assert numbers(fvrl.merge(fvrl.estimate(BUFFER, shard=f"{i}/2", **job) for i in (1, 0))) == whole


def test_a_sweep_sets_the_constants_of_each_function() -> None:
    model = write("""
        def start(*, width=1):
            return [0.0] * width
        def step(state, random, scale: float = 1, *, width, name="a", twice=False, table=(3, 4)):
            assert state.shape[1] == width and type(width) is int and type(scale) is float and name == "b"
            return state, 2, scale * width * (1 + twice) * table[0] + 1e-3 * (random.random(len(state)) - 0.5)
        """)
    constants = {"width": range(1, 3), "scale": 0.5, "name": "b", "twice": True}
    result = fvrl.estimate(model, set=constants, **BRIEF)
    assert [row.point for row in result.rows] == [{"width": 1}, {"width": 2}]
    assert result.rows.column("estimate") == pytest.approx([1.5, 3], rel=1e-4)


def test_the_time_to_a_goal_and_the_chance_by_a_deadline_are_those_of_a_race_of_stages() -> None:
    """Six stages, each passed with a chance of 0.1, and otherwise begun again. A step lasts 1."""
    model = write("""
        start = [0.0]
        def step(state, random):
            return (state[:, 0] + 1) * (random.random(len(state)) < 0.1), 1.0, 7.0
        def goal(state, *, stages=6):
            return state[:, 0] >= stages
        """)
    asked = {"measure": "first-goal", "precision": 0.02}
    assert_agrees(fvrl.estimate(model, **asked), sum(10**stage for stage in range(1, 7)))
    assert_agrees(fvrl.estimate(model, within=8.5, **asked), (1 + 2 * 0.9) * 1e-6)
    assert "already a goal state" in refusal(model, measure="first-goal", set={"stages": 0})
    assert "needs a function goal(state)" in refusal(BUFFER, measure="first-goal")


def test_a_heavy_tail_that_no_run_draws_is_not_called_ok() -> None:
    model = write("""
        import numpy as np
        start = [0.0]
        def step(state, random):
            work = state[:, 0]
            lost = work > 300
            service = 0.8 * (1 + random.pareto(5, len(work)))
            return np.maximum(0, work + service * ~lost - random.exponential(1 / 0.6, len(work))), 1.0, lost
        def level(state):
            return state[:, 0]
        """)
    with pytest.warns(fvrl.ResultWarning, match="too rare to be drawn|heavy tail"):
        assert not fvrl.estimate(model, max_events=6e7).ok


def test_a_merge_a_comparison_and_a_checkpoint_run_no_code() -> None:
    model = coin(before="open('ran', 'w').close()")
    shares = [fvrl.estimate(model, shard=f"{i}/2", **BRIEF) for i in range(2)]
    fvrl.estimate(model, checkpoint="run.ckpt", **BRIEF)
    with pytest.warns(fvrl.ResultWarning, match="unfinished"):
        unfinished = fvrl.estimate(model, shard="0/1", replications=32, max_events=100)
    Path("ran").unlink()

    merged = fvrl.merge(shares)
    assert_agrees(merged, 0.25)
    assert fvrl.compare(merged, merged).ok
    assert "another model" in refusal(EXAMPLES / "queue.toml", checkpoint="run.ckpt")
    with pytest.raises(fvrl.Error, match="merge runs no code|unfinished|lack"):
        fvrl.merge(unfinished)
    assert not Path("ran").exists()


@pytest.mark.parametrize("load", ["from chances import CHANCE", "CHANCE = float(open('chances.py').read()[9:])"])
def test_a_checkpoint_is_refused_once_a_file_that_the_model_reads_has_changed(load: str) -> None:
    model = coin("heads = random.random(len(state)) < CHANCE", before=load)
    write("CHANCE = 0.5", "chances.py")
    fvrl.estimate(model, checkpoint="run.ckpt", **BRIEF)
    write("CHANCE = 0.6", "chances.py")
    assert "another model" in refusal(model, checkpoint="run.ckpt")


@long
def test_two_stations_are_right_without_a_level() -> None:
    """Nine of ten 99% intervals hold the truth, but for a chance of 0.004. It prints the CPU time of each seed."""
    right = 0
    for seed in range(1, 11):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        result = fvrl.estimate(EXAMPLES / "two-stations.py", seed=seed, max_time=None, threads=1)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        errors = (result.estimate - math.exp(-28)) / result.std_error
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        print(f"seed {seed}: {result.status}, {errors:+.2f} standard errors, {seconds:.1f} s of CPU")
        right += result.ok and abs(errors) < 2.75
    assert right >= 9
