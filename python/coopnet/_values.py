"""Python's values in the forms that the native half takes. The library checks what they mean."""

import json
import os
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Number: TypeAlias = int | float | Fraction | Decimal | str
Path: TypeAlias = str | os.PathLike[str]

EXACT_KEYWORDS = {
    "tolerance",
    "batch",
    "load",
    "eps1",
    "eps2",
    "shortage_price",
    "each_demand",
    "each_supply",
    "each_capacity",
    "unserved",
    "budget",
    "margin",
}
WHOLE_KEYWORDS = {"slots", "period", "warmup", "samples", "replications"}
# A float holds every whole number up to this.
LARGEST_WHOLE_FLOAT = 2**53


def array(name: str, value: Any) -> NDArray[Any]:
    """Anything like an array, as one."""
    if np.ma.is_masked(value):
        raise InputError("some values are masked", "fill them", name)
    try:
        return np.asarray(value)
    except (ValueError, TypeError) as error:
        raise InputError("it is not a rectangular array", "give rows of one length", name) from error


def is_path(value: Any) -> bool:
    """Whether it names a file."""
    return isinstance(value, str | os.PathLike)


def widened(values: NDArray[Any]) -> NDArray[Any]:
    """As 64-bit floats where those lose nothing, and else as it is."""
    kind = values.dtype.kind
    is_long = kind in "iu" and values.size > 0 and max(int(values.max()), -int(values.min())) > LARGEST_WHOLE_FLOAT
    if kind not in "fiu" or is_long or values.itemsize > 8:
        return values
    if kind == "f" and values.itemsize < 8:
        # A narrow float means its own shortest decimal.
        values = values.astype(str)
    return values.astype(np.float64, copy=False)


def numbers(name: str, values: NDArray[Any]) -> bytes | list[str]:
    """An array's cells in row order: as the bytes of 64-bit floats, or else as text."""
    if values.dtype.kind not in "fiuOU":
        raise InputError(f"it holds {values.dtype} values", "give numbers", name)
    wide = widened(values)
    return wide.tobytes() if wide.dtype == np.float64 else [str(value) for value in wide.ravel()]


def plain(value: Any) -> Any:
    """What JSON cannot hold, as something that it can."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def keywords(given: Mapping[str, Any]) -> str:
    """Keyword arguments as JSON, without those that are None."""
    fields: dict[str, Any] = {}
    for name, value in given.items():
        if value is None:
            continue
        if name in EXACT_KEYWORDS:
            value = str(value)
        elif name in ("demand", "supply_rates"):
            value = [str(rate) for rate in array(name, value).ravel()]
        elif isinstance(value, float) and not np.isfinite(value):
            raise InputError(f"it is {value}", "give a finite number", name)
        elif name in WHOLE_KEYWORDS and isinstance(value, float) and value.is_integer():
            value = int(value)
        fields[name] = value
    return json.dumps(fields, default=plain)


def names_of(labels: Iterable[Hashable]) -> dict[Hashable, str]:
    """A name for each label: its text, unless another label, such as 1 beside "1", has taken that."""
    names: dict[Hashable, str] = {}
    taken: set[str] = set()
    for label in labels:
        try:
            if label in names:
                raise InputError(f"{label!r} is repeated", "rename or remove one of the two", "entities")
        except TypeError as error:
            raise InputError(f"{label!r} cannot be a name", "use text, a number or a tuple", "entities") from error
        name = str(label)
        while name in taken:
            name += "'"
        taken.add(name)
        names[label] = name
    return names


def document(value: Any, path: str, lines: list[tuple[str, str]], start: str = "", end: str = "") -> None:
    """Append JSON with a value on each line, and beside it the value's path, to place an error by."""
    if isinstance(value, Mapping):
        parts = [(json.dumps(str(key)) + ":", f"[{key!r}]", item) for key, item in value.items()]
        opening, closing = "{", "}"
    elif isinstance(value, list | tuple) or isinstance(value, np.ndarray) and value.ndim:
        parts = [("", f"[{at}]", item) for at, item in enumerate(value)]
        opening, closing = "[", "]"
    else:
        text = json.dumps(bool(value) if isinstance(value, bool | np.bool_) else None if value is None else str(value))
        lines.append((start + text + end, path))
        return

    lines.append((start + opening, path))
    for at, (key, step, item) in enumerate(parts):
        document(item, path + step, lines, key, "," if at + 1 < len(parts) else "")
    lines.append((closing + end, path))


SEED_BITS = 64


def seed(given: Any) -> int:
    if not isinstance(given, int | np.integer) or not 0 <= given < 1 << SEED_BITS:
        raise InputError(f"it is {given!r}", "give a whole number from 0 up", "seed")
    return int(given)
