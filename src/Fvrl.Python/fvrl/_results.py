"""A result's JSON, as objects."""

from __future__ import annotations

import json
import os
import sys
from decimal import Decimal
from typing import Any, Dict, Iterable, Iterator, List

# The fields that a summary shows, where a result has them.
_HEADLINES = ("best", "theta", "cost", "estimate", "interval", "exact", "holds", "replications")
_COLUMNS = ("status", "estimate", "interval", "exact", "holds")
_MOST_ROWS_SHOWN, _MOST_COLUMNS_SHOWN, _WIDEST_CELL = 30, 8, 48


class Record(Dict[str, Any]):
    """A dict whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(_no_field(name, self))
        return self[name]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]


class Table(List[Record]):
    """Rows that `pandas.DataFrame` takes as they are. The keys of a row's `point` are columns too."""

    def column(self, name: str) -> list[Any]:
        """One field of every row, with None where a row lacks it."""
        if self and not any(name in row for row in self):
            raise KeyError(_no_field(name, self[0]))
        return [row.get(name) for row in self]

    def __repr__(self) -> str:
        names = list(dict.fromkeys(name for row in self for name in row))
        if "point" in names:
            keys = [key for key in self[0].get("point", ()) if key not in _COLUMNS]
            names = [*keys, *(name for name in ("property", *_COLUMNS) if any(self._has(name)))]
        names = names[:_MOST_COLUMNS_SHOWN]
        lines = [names, *([_show(row.get(name)) for name in names] for row in self[:_MOST_ROWS_SHOWN])]
        widths = [max(map(len, column)) for column in zip(*lines)]
        text = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join(text + ([f"... {len(self)} rows in all"] if len(self) > _MOST_ROWS_SHOWN else []))

    def _has(self, name: str) -> Iterator[bool]:
        return (row.get(name) is not None for row in self)


class Result:
    """What a command found. The fields of its JSON are attributes, and items too. Read `status` first.

    A number too small or too large for a float is a `decimal.Decimal`.
    """

    status: str
    warnings: list[str]

    def __init__(self, text: str) -> None:
        """Reads the JSON that the tool wrote."""
        fields = json.loads(text, parse_float=_number)
        if not isinstance(fields, dict) or "status" not in fields:
            raise ValueError("This is not a result of fvrl: it has no status.")
        self._text = text
        self._fields = {name: _convert(value) for name, value in fields.items()}

    @property
    def ok(self) -> bool:
        """Whether the answer is what was asked for, and can be trusted."""
        return self.status == "ok"

    def to_dict(self) -> dict[str, Any]:
        """The fields, as plain dicts and lists."""
        return dict(json.loads(self._text, parse_float=_number))

    def to_json(self) -> str:
        """The text that `--out` would have written."""
        return self._text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes that text to a file."""
        with open(path, "w", encoding="utf-8") as file:
            file.write(self._text)

    def __getattr__(self, name: str) -> Any:
        fields = vars(self).get("_fields", {})
        if name not in fields:
            raise AttributeError(_no_field(name, fields))
        return fields[name]

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        fields = self._fields
        head = f"fvrl {fields.get('command')}: {self.status}, after {fields.get('events', 0):.3g} events"
        lines = [f"{head} in {fields.get('seconds', 0):.3g} s"]
        lines += [f"  {name:<13}{_show(fields[name])}" for name in _HEADLINES if fields.get(name) is not None]
        if isinstance(fields.get("rows"), Table):
            lines += [f"  {line}" for line in repr(fields["rows"]).splitlines()]
        return "\n".join(lines + [f"  warning: {_printable(warning)}" for warning in fields.get("warnings", ())])


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a result that `out=` or `--out` wrote."""
    with open(path, "rb") as file:
        data = file.read()
    return Result(data.decode(json.detect_encoding(data)))


def _number(text: str) -> float | Decimal:
    value = float(text)
    fits = sys.float_info.min <= abs(value) <= sys.float_info.max or Decimal(text) == 0
    return value if fits else Decimal(text)


def _convert(value: Any) -> Any:
    if isinstance(value, dict):
        fields = {name: _convert(item) for name, item in value.items()}
        return Record({**fields["point"], **fields} if isinstance(fields.get("point"), dict) else fields)
    if isinstance(value, list):
        items = [_convert(item) for item in value]
        return Table(items) if items and all(isinstance(item, Record) for item in items) else items
    return value


def _no_field(name: str, fields: Iterable[str]) -> str:
    return f"There is no field {name!r}. The fields are: {', '.join(fields)}."


def _show(value: Any) -> str:
    if isinstance(value, (float, Decimal)):
        return f"{value:.4g}"
    if isinstance(value, dict):
        return ", ".join(f"{_printable(name)}={_show(item)}" for name, item in value.items())
    text = f"[{', '.join(map(_show, value))}]" if isinstance(value, list) else "" if value is None else str(value)
    return _printable(text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 3] + "...")


def _printable(text: str) -> str:
    """Users' text cannot steer a terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
