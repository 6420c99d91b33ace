"""Pickles functions and classes by value where a worker could not import them, as those of a notebook.

Plain pickle writes only their names. cloudpickle does this job more fully, but the package must install where there is
nothing but numpy. The same definitions give the same bytes in a later session, so that a checkpoint knows them again.
"""

from __future__ import annotations

import builtins
import dataclasses
import dis
import enum
import functools
import importlib
import linecache
import marshal
import os
import pickle
import sys
import types
from typing import IO, Any, Iterator

# Later versions of marshal write what depends on reference counts.
_MARSHAL_VERSION = 2

_FUNCTION_ATTRIBUTES = ("__defaults__", "__kwdefaults__", "__dict__", "__qualname__", "__module__")
_MADE_WITH_A_CLASS = ("__dict__", "__weakref__", "__slotnames__", "_abc_impl", "__firstlineno__")
_LOADS = ("LOAD_GLOBAL", "LOAD_NAME")
_CACHED = type(functools.lru_cache(len))

# dataclasses tells these by their identity.
_SENTINELS = {id(value): name for name, value in vars(dataclasses).items() if type(value).__module__ == "dataclasses"}


class Pickler(pickle.Pickler):
    """What is defined in the `home` modules goes by value, and so does whatever cannot be found by its name."""

    def __init__(self, file: IO[bytes], home: set[str]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._home = home

        # Functions that share their globals here share them there.
        self._globals: dict[int, dict[str, Any]] = {}

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, types.FunctionType) and self._goes_by_value(value):
            return self._reduce_function(value)
        if isinstance(value, type) and value.__module__ != "builtins" and self._goes_by_value(value):
            return _reduce_class(value)
        if isinstance(value, _CACHED) and self._goes_by_value(value):
            return _cache, (value.__wrapped__, value.cache_info().maxsize)
        if isinstance(value, types.ModuleType):
            return importlib.import_module, (value.__name__,)
        if isinstance(value, types.CellType):
            return _make_cell, (), _contents(value), None, None, _fill_cell
        if isinstance(value, (staticmethod, classmethod)):
            return type(value), (value.__func__,)
        if isinstance(value, property):
            return property, (value.fget, value.fset, value.fdel)
        if isinstance(value, functools.cached_property):
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if isinstance(value, types.MappingProxyType):
            return _make_proxy, (dict(value),)
        if id(value) in _SENTINELS:
            return getattr, (dataclasses, _SENTINELS[id(value)])
        return NotImplemented

    def _goes_by_value(self, value: Any) -> bool:
        found: Any = sys.modules.get(value.__module__)
        for name in value.__qualname__.split("."):
            found = getattr(found, name, None)
        return found is not value or value.__module__ in self._home

    def _reduce_function(self, function: types.FunctionType) -> tuple[Any, ...]:
        codes = list(_codes(function.__code__))
        names = dict.fromkeys(
            each.argval for code in codes for each in dis.get_instructions(code) if each.opname in _LOADS
        )
        used = {name: function.__globals__[name] for name in names if name in function.__globals__}
        attributes = {name: getattr(function, name) for name in _FUNCTION_ATTRIBUTES}

        # Only a constant's type matters, and another annotation may be anything.
        attributes["__annotations__"] = {
            name: kind for name, kind in function.__annotations__.items() if kind is float or isinstance(kind, str)
        }
        reached = [*used.values(), *(item for cell in function.__closure__ or () for item in _contents(cell))]
        state = (_submodules(reached, {name for code in codes for name in code.co_names}), used, attributes)
        shared = self._globals.setdefault(id(function.__globals__), {"__name__": function.__module__})
        made = (*_portable(function), shared, function.__closure__)
        return _make_function, made, state, None, None, _fill_function


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _submodules(values: list[Any], names: set[str]) -> list[types.ModuleType]:
    """The modules that code reaches as attributes, as `scipy.stats`, and that someone must import first."""
    prefixes = tuple(value.__name__ + "." for value in values if isinstance(value, types.ModuleType))
    return [
        module
        for name, module in sorted(sys.modules.items())
        if any(name.startswith(prefix) and names.issuperset(name[len(prefix):].split(".")) for prefix in prefixes)
        if isinstance(module, types.ModuleType)
    ]


def _portable(function: types.FunctionType) -> tuple[bytes, list[str]]:
    """The code, and the lines that a traceback needs. A cell's file has another name in each session."""
    code = function.__code__
    if os.path.isfile(code.co_filename) and "ipykernel" not in code.co_filename:
        return marshal.dumps(code, _MARSHAL_VERSION), []
    lines = [line for each in _codes(code) for _, line in dis.findlinestarts(each) if line is not None]
    source = linecache.getlines(code.co_filename)[code.co_firstlineno - 1:max(lines, default=0)]
    moved = _moved(code, f"the cell of {function.__qualname__}", code.co_firstlineno - 1)
    return marshal.dumps(moved, _MARSHAL_VERSION), source


def _moved(code: types.CodeType, file: str, lines_up: int) -> types.CodeType:
    constants = tuple(
        _moved(constant, file, lines_up) if isinstance(constant, types.CodeType) else constant
        for constant in code.co_consts
    )
    return code.replace(co_filename=file, co_firstlineno=code.co_firstlineno - lines_up, co_consts=constants)


def _make_function(data: bytes, source: list[str], shared: dict[str, Any], closure: Any) -> types.FunctionType:
    code = marshal.loads(data)
    if source:
        linecache.cache[code.co_filename] = (0, None, source, code.co_filename)
    shared.setdefault("__builtins__", builtins)
    return types.FunctionType(code, shared, closure=closure)


def _fill_function(function: types.FunctionType, state: tuple[Any, dict[str, Any], dict[str, Any]]) -> None:
    _, used, attributes = state
    function.__globals__.update(used)
    _fill(function, attributes)


def _reduce_class(kind: type) -> tuple[Any, ...]:
    if issubclass(kind, enum.Enum):
        members = {name: member.value for name, member in kind.__members__.items()}
        methods = {name: value for name, value in vars(kind).items() if _is_own_method(value, kind)}
        return _make_enum, (kind.__name__, kind.__bases__, members), methods, None, None, _fill
    body = {name: vars(kind)[name] for name in ("__module__", "__slots__", "__orig_bases__") if name in vars(kind)}
    rest = {
        name: value
        for name, value in vars(kind).items()
        if name not in (*body, *_MADE_WITH_A_CLASS) and not isinstance(value, types.MemberDescriptorType)
    }
    return _make_class, (type(kind), kind.__name__, kind.__bases__, body), rest, None, None, _fill


def _is_own_method(value: Any, kind: type) -> bool:
    function = value.fget if isinstance(value, property) else getattr(value, "__func__", value)
    return isinstance(function, types.FunctionType) and function.__module__ == kind.__module__


def _make_class(metaclass: type, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> type:
    return types.new_class(name, bases, {"metaclass": metaclass}, lambda names: names.update(body))


def _make_enum(name: str, bases: tuple[type, ...], members: dict[str, Any]) -> type:
    def define(names: dict[str, Any]) -> None:
        for member, value in members.items():
            names[member] = value

    return types.new_class(name, bases, None, define)


def _fill(target: Any, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        setattr(target, name, value)


def _contents(cell: types.CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []


def _make_cell() -> types.CellType:
    return types.CellType()


def _fill_cell(cell: types.CellType, contents: list[Any]) -> None:
    for value in contents:
        cell.cell_contents = value


def _make_proxy(mapping: dict[Any, Any]) -> Any:
    return types.MappingProxyType(mapping)


def _cache(function: Any, most: int | None) -> Any:
    return functools.lru_cache(most)(function)
