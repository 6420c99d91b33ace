"""Runs the Python guide's code in the working folder, with the installed package and tool, and checks its answers."""

from __future__ import annotations

import math
import re
import sys
from pathlib import Path
from typing import Any

import fvrl

GUIDE = Path(__file__).resolve().parents[2] / "docs" / "guides" / "python.md"


def buffer_loss(room: int, load: float = 0.7) -> float:
    """The chain embedded at the departures of M/D/1/K: across each cut, the flow down equals the flow up."""
    def at_least(arrivals: int) -> float:
        return sum(math.exp(-load) * load**count / math.factorial(count) for count in range(arrivals, arrivals + 60))

    weights = [1.0]
    for jobs in range(1, room):
        weights.append(math.exp(load) * sum(w * at_least(jobs - max(i - 1, 0)) for i, w in enumerate(weights)))
    return 1 - 1 / (1 / math.fsum(weights) + load)


def triage_cost(threshold: int) -> float:
    """A birth-death chain."""
    weights = [0.6 ** min(jobs, threshold) * 0.3 ** max(jobs - threshold, 0) for jobs in range(31)]
    return (0.3 * sum(weights[threshold:]) + 1e9 * 0.3 * weights[30]) / sum(weights)


def main() -> None:
    assert Path(fvrl.__file__).is_relative_to(sys.prefix), "This is not the installed package."
    names: dict[str, Any] = {"__name__": "__main__"}
    for block in re.findall(r"```python\n(.*?)```", GUIDE.read_text(), re.S):
        if block.startswith("# "):
            assert block in (fvrl.new("buffer"), fvrl.new("triage")), f"This is no example of the tool:\n{block}"
        exec(block, names)

    # A false alarm has a chance of 1e-4, and an estimate that is 10% off must fail.
    loss, exact = names["loss"], buffer_loss(40)
    assert loss.ok and abs(loss.estimate - exact) < 4.47 * loss.std_error < 0.048 * exact, (loss, exact)
    assert names["needed"].best.room == next(room for room in range(5, 31) if buffer_loss(room) <= 1e-6)
    learned = names["learned"]
    assert learned.ok and learned.best.threshold == min(range(1, 31), key=triage_cost), learned
    print("The guide's answers are right.")


main()
