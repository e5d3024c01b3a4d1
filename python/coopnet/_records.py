"""The JSON of a result as Python's values: fractions for exact numbers, and labels for names."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._model import Model

NAME_FIELDS = {"entity", "from", "to", "name", "members", "entities"}
FRACTION_FIELDS = {"price", "exact", "w", "lower", "upper"}
# A float under one of these is shown for the fraction under "exact".
SHOWN_FIELDS = {"probability", "rate", "saving"}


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


class Record:
    """Part of a result. Each field of its JSON is an attribute and an item; `from` is also `from_`."""

    def __init__(self, fields: dict[str, Any], model: Model) -> None:
        self._fields = fields
        self._model = model

    def __getitem__(self, field: str) -> Any:
        exact = self._fields.get("exact")
        if isinstance(exact, dict) and exact.get(field) is not None:
            return fraction(exact[field])
        if isinstance(exact, str) and field in SHOWN_FIELDS and field in self._fields:
            return fraction(exact)
        return self._convert(field, self._fields[field])

    def _convert(self, field: str, value: Any) -> Any:
        if isinstance(value, list):
            return [self._convert(field, item) for item in value]
        if isinstance(value, str) and field in NAME_FIELDS:
            return self._model._label(value)
        if isinstance(value, str):
            return fraction(value) if field in FRACTION_FIELDS else value
        if not isinstance(value, dict) or field in ("options", "labels"):
            return value
        if isinstance(value.get("lower"), str):
            return Bounds(fraction(value["lower"]), fraction(value["upper"]))
        return fraction(value["exact"]) if value.keys() == {"value", "exact"} else Record(value, self._model)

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
        return f"Record({', '.join(cells)})"
