"""Builds typed dataclasses from JSON or TOML data, and says which entry is wrong when it cannot.

No library does this for less. pydantic would slow every start, msgspec passes over a dataclass's unknown entries, and
so over a misspelt one in a recipe, and cattrs takes "no" for true.
"""

import dataclasses
import types
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

T = TypeVar("T")


def from_plain(kind: type[T], plain: Any) -> T:
    """Raises ValueError for an unknown, missing or mistyped entry."""
    return _build(kind, plain, "")


def _build(kind: Any, plain: Any, where: str) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is Any:
        return plain
    if origin in (Union, types.UnionType):  # only `X | None`
        return None if plain is None else _build(arguments[0], plain, where)
    if origin is Literal:
        if plain not in arguments:
            raise ValueError(f"{where} must be one of {', '.join(map(str, arguments))}, not {plain!r}")
        return plain
    if origin is tuple and isinstance(plain, list | tuple):
        kinds = [arguments[0]] * len(plain) if arguments[-1] is ... else arguments
        if len(kinds) != len(plain):
            raise ValueError(f"{where} must have {len(kinds)} entries")
        return tuple(_build(k, item, f"{where}[{i}]") for i, (k, item) in enumerate(zip(kinds, plain, strict=True)))
    if origin is dict and isinstance(plain, dict):
        return {key: _build(arguments[1], item, f"{where}.{key}") for key, item in plain.items()}
    if dataclasses.is_dataclass(kind) and isinstance(plain, dict):
        return _build_dataclass(kind, plain, f"{where}." if where else "")
    if kind is float and type(plain) is int:
        return float(plain)
    if kind is int and type(plain) is float and plain.is_integer():  # such as 1.5e8
        return int(plain)
    if type(plain) is kind:
        return plain
    raise ValueError(f"{where or 'the content'} cannot be {plain!r}")


def _build_dataclass(kind: Any, plain: dict[str, Any], prefix: str) -> Any:
    hints = get_type_hints(kind)
    if unknown := sorted(plain.keys() - hints.keys()):
        raise ValueError(f"{prefix}{unknown[0]} is unknown; known are {', '.join(hints)}")
    for field in dataclasses.fields(kind):
        if field.name not in plain and field.default is field.default_factory is dataclasses.MISSING:
            raise ValueError(f"{prefix}{field.name} is missing")
    return kind(**{name: _build(hints[name], item, prefix + name) for name, item in plain.items()})
