"""The one way that a question and its keywords cross to the native half."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Mapping
from typing import Any, TypeVar

from . import _native, _values
from ._errors import InputError, warn
from ._keywords import Flags
from ._model import Model
from ._results import Result
from ._tables import Tables, scenarios

Found = TypeVar("Found", bound=Result)

# These keywords change the model, so a result keeps them.
VARYING = {"undirected", "relay", "plain_links", "all_pairs", "no_storage", "built", "demand", "supply_rates", "load"}
NO_TABLES = Tables()


def saved(result: Any, name: str = "result") -> str:
    """The JSON of a result that is given as itself, as a dictionary or as a file."""
    if isinstance(result, Result):
        return result.to_json()
    if isinstance(result, Mapping):
        return json.dumps(result, default=_values.plain)
    if not _values.is_path(result) or not os.path.isfile(result):
        raise InputError("it is no result and no file", "give a result, its to_dict(), or the path of its JSON", name)
    return pathlib.Path(result).read_text(encoding="utf-8-sig", errors="replace")


def shared_keywords(model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that every question takes, with labels matched."""
    if not isinstance(model, Model):
        raise InputError(f"it is a {type(model).__name__}", "give a coopnet.Model", "model")
    for unknown in given.keys() - Flags.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {unknown!r}")

    flags = {name: value for name, value in given.items() if value is not None}
    for name in flags.keys() & {"demand", "supply", "supply_rates"}:
        rates = model._axes.match(name, flags.pop(name))
        flags["demand" if name == "demand" else "supply_rates"] = rates
    if isinstance(flags.get("label"), str):
        flags["label"] = [flags["label"]]
    if "built" in flags:
        flags["built"] = saved(flags["built"], "built")
    return {**model._flags, **flags, **{name: True for name, value in model._flags.items() if value is True}}


def run_keywords(arrivals: Any) -> tuple[dict[str, Any], Tables]:
    """The arrivals of a simulation are the name of a process, or a table."""
    is_kind = isinstance(arrivals, str) and not os.path.isfile(arrivals)
    return ({"arrivals": arrivals}, NO_TABLES) if is_kind else ({}, Tables(arrivals))


def ask(
    kind: type[Found], question: str, model: Model, given: Mapping[str, Any], tables: Tables = NO_TABLES, **own: Any
) -> Found:
    """Answer a question. `own` are the keywords that only it takes."""
    flags = shared_keywords(model, given)
    with scenarios(model, tables) as rows:
        answer = _native.ask(question, model._native, _values.keywords({**flags, **own, **rows.keywords}), rows.arrays)
    warn(answer.notes, rows.folder)
    return kind(answer, model, {name: flags[name] for name in flags.keys() & VARYING}, rows.index)
