"""The JSON of a result as Python's values. Each field becomes the type that its record declares."""

from __future__ import annotations

import types
import typing
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from ._model import Model

Label: TypeAlias = Annotated[Any, "the label that an entity went in with"]


def fraction(text: str) -> Fraction:
    """Through Decimal, since Python limits the digits of an integer that it reads from text."""
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


@dataclass(frozen=True)
class Bounds:
    """Two proved bounds on a number: `lower` and `upper`. They are equal if it is known exactly."""

    lower: Fraction
    upper: Fraction

    @property
    def value(self) -> float:
        """The midpoint."""
        return float((self.lower + self.upper) / 2)

    def __float__(self) -> float:
        return self.value


def _without_none(kind: Any) -> Any:
    is_union = typing.get_origin(kind) in (typing.Union, types.UnionType)
    return typing.get_args(kind)[0] if is_union else kind


_DECLARED: dict[type, dict[str, Any]] = {}


def declared(record: type) -> dict[str, Any]:
    """The type of each field of a record, by its name in the JSON."""
    if record not in _DECLARED:
        hints = typing.get_type_hints(record, include_extras=True)
        fields = {name: kind for name, kind in hints.items() if not name.startswith("_")}
        _DECLARED[record] = {name.rstrip("_"): _without_none(kind) for name, kind in fields.items()}
    return _DECLARED[record]


class Record:
    """Part of a result. Each field of its JSON is an attribute and an item; `from` is also `from_`.

    A field that only some questions give is absent from the others, as in the JSON.
    """

    def __init__(self, fields: dict[str, Any], model: Model) -> None:
        self._fields = fields
        self._model = model

    def __getitem__(self, field: str) -> Any:
        record: type = type(self)
        value, kind = self._fields[field], declared(record).get(field)
        if kind is Fraction and isinstance(value, int | float):
            # The float is shown for a fraction that stands beside it.
            exact = self._fields["exact"]
            value = exact[field] if isinstance(exact, dict) else exact
        return self._convert(kind, value)

    def _convert(self, kind: Any, value: Any) -> Any:
        if value is None:
            return None
        if isinstance(value, list):
            (of_item,) = typing.get_args(kind) or (None,)
            return [self._convert(of_item, item) for item in value]
        if kind == Label:
            return self._model._label(value)
        if kind is Fraction:
            return fraction(value if isinstance(value, str) else value["exact"])
        if kind is Bounds:
            return Bounds(fraction(value["lower"]), fraction(value["upper"]))
        if isinstance(value, dict) and typing.get_origin(kind) is not dict:
            return (kind or Record)(value, self._model)
        return value

    # A type checker that saw this would accept every misspelt field.
    if not TYPE_CHECKING:

        def __getattr__(self, field: str) -> Any:
            if field.startswith("_") or field.rstrip("_") not in self._fields:
                raise AttributeError(f"{type(self).__name__} has no field {field!r}")
            return self[field.rstrip("_")]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def _row(self) -> dict[str, Any]:
        """As a row of a table: labels for names, and floats for numbers."""
        cells = {field: self[field] for field in self._fields if field != "exact"}
        return {field: float(cell) if isinstance(cell, Fraction | Bounds) else cell for field, cell in cells.items()}

    def __repr__(self) -> str:
        cells = (
            f"{field}={f'[{len(cell)} items]' if isinstance(cell, list) else repr(cell)}"
            for field, cell in self._row().items()
        )
        return f"{type(self).__name__}({', '.join(cells)})"
