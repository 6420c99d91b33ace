"""The worker of docs/reference/workers.md, which uses nothing of ours, and the quantiles of forced draws."""

from __future__ import annotations

import os
import re
from typing import Any

import numpy as np
import pytest

import fvrl
from fvrl_worker.tails import InvertingGenerator
from support import BRIEF, ROOT, assert_agrees, refusal, write


def program(text: str) -> str:
    os.chmod(write(text, "coin.worker"), 0o755)
    return "coin.worker"


def test_the_worker_of_the_manual_runs() -> None:
    (text,) = re.findall(r"```perl\n(.*?)```", (ROOT / "docs" / "reference" / "workers.md").read_text(), re.S)
    assert_agrees(fvrl.estimate(program(text), set={"chance": 0.4}, **BRIEF), 0.4)


def test_a_program_that_breaks_the_protocol_is_refused() -> None:
    assert "must be an executable script" in refusal(write("#!/bin/sh", "coin.worker"))
    assert "does not speak protocol 1" in refusal(program("#!/bin/sh\nprintf 'FVRL\\16\\0\\0\\0{\"protocol\":9}'; cat"))
    assert "in place of a reply" in refusal(program("#!/bin/sh\nprintf 'FVRL\\16\\0\\0\\0{\"protocol\":1}'; cat"))


@pytest.mark.parametrize("law, parameters", [
    ("random", ()), ("uniform", (1, 3)), ("exponential", (2,)), ("standard_exponential", ()), ("normal", (1, 2)),
    ("standard_normal", ()), ("lognormal", (1, 0.5)), ("pareto", (3,)), ("weibull", (0.7,)), ("power", (2,)),
    ("gamma", (4, 2)), ("standard_gamma", (0.5,)), ("standard_cauchy", ()), ("laplace", (1, 2)), ("gumbel", (1, 2)),
    ("logistic", (1, 2)), ("geometric", (0.01,)),
])
def test_a_forced_draw_is_the_quantile_of_numpys_law(law: str, parameters: tuple[Any, ...]) -> None:
    """Of a million draws, the share beyond a 1% quantile is 10% off with a chance of 1e-20."""
    sample = getattr(np.random.default_rng(1), law)(*parameters, size=1_000_000)
    random = InvertingGenerator(np.random.SFC64(1), [0.99, 0.5])
    high, middle, _ = getattr(random, law)(*parameters, size=3)
    assert random.used == 2
    assert np.mean(sample > high) == pytest.approx(0.01, rel=0.1)
    assert np.mean(sample > middle) == pytest.approx(0.5, rel=0.1)
