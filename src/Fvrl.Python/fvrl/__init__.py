"""Estimate events too rare to simulate plainly, and learn the thresholds that minimise their cost.

Each function runs the command of its name in the fvrl tool. Its keywords are that command's options, so
`estimate("queue.toml", set={"capacity": 100}, max_time=30)` is `fvrl estimate queue.toml --set capacity=100
--max-time 30`. A model is a file, or any object with `start` and `step`.
"""

from ._commands import compare, estimate, evaluate, exact, explore, learn, merge, new, reproduce, size, verify
from ._errors import Error, Interrupted, ResultWarning, ToolNotFound
from ._results import Record, Result, Table, load
from ._single import vectorise

__version__ = "0.1.0"

__all__ = [
    "Error",
    "Interrupted",
    "Record",
    "Result",
    "ResultWarning",
    "Table",
    "ToolNotFound",
    "compare",
    "estimate",
    "evaluate",
    "exact",
    "explore",
    "learn",
    "load",
    "merge",
    "new",
    "reproduce",
    "size",
    "vectorise",
    "verify",
]
