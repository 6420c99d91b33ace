"""From Python's keywords to the tool's options."""

from __future__ import annotations

import json
import os
from typing import Any, Iterator, Mapping

_ASSIGNING = ("set", "const", "vary")


def arguments(options: Mapping[str, Any]) -> list[str]:
    """`max_time=30` is `--max-time 30`. True is a flag, and False and None leave an option out."""
    return [word for name, value in options.items() for word in _words(name, _plain(value))]


def _words(name: str, value: Any) -> Iterator[str]:
    option = "--" + name.rstrip("_").replace("_", "-")
    if name == "max_time" and value is None:
        yield from (option, "none")
    elif value is True:
        yield option
    elif value is None or value is False:
        return
    elif name in _ASSIGNING and isinstance(value, Mapping):
        for key, item in value.items():
            yield from (option, f"{key}={_bounds(key, item) if name == 'vary' else _setting(item)}")
    elif name in _ASSIGNING and isinstance(value, list):
        for assignment in value:
            yield from (option, str(assignment))
    else:
        yield from (option, ",".join(map(str, value)) if isinstance(value, list) else str(value))


def _plain(value: Any) -> Any:
    """Without numpy's types, paths, and the kinds of sequence."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return [_plain(item) for item in value] if isinstance(value, (list, tuple, range)) else value


def _bounds(key: str, value: Any) -> str:
    if isinstance(value, range) and value and value.step == 1:
        return f"{value[0]}:{value[-1]}"
    ends = _plain(value)
    if isinstance(ends, list) and len(ends) == 2:
        return f"{ends[0]}:{ends[1]}"
    if isinstance(ends, str):
        return ends
    raise ValueError(f"vary[{key!r}] is {value!r}. It must be a pair (low, high).")


def _setting(value: Any) -> str:
    """Text is passed as it is, so that "10:5:40" is a range."""
    value = _plain(value)
    return value if isinstance(value, str) else _toml(value)


def _toml(value: Any) -> str:
    value = _plain(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, (str, bool)) else str(value)
