"""Sustainability, shortfalls and fair shares for cooperative networks, proved in exact arithmetic.

>>> import coopnet as cn
>>> model = cn.Model.from_arrays(demand=[3, 1.5], supply=[2, 3], links="all")
>>> cn.check(model).margin.lower
Fraction(1, 4)
"""

from importlib.metadata import version as _version

from . import records
from ._errors import InputError, InputWarning
from ._keywords import Flags
from ._model import Model, example, example_rows, examples
from ._policies import Bargain, Design, Sampler, Solution, Sweep
from ._questions import (
    check,
    design,
    explain,
    export_program,
    margins,
    nash,
    policy,
    region,
    report,
    share,
    shortfall,
    simulate,
    verify,
)
from ._records import Bounds, Record
from ._results import Bill, Check, Explanation, Page, Region, Result, Shortfall, Simulation, Verification
from ._stepping import Action, Stepper

__version__ = _version("coopnet")
__all__ = [
    "Action",
    "Bargain",
    "Bill",
    "Bounds",
    "Check",
    "Design",
    "Explanation",
    "Flags",
    "InputError",
    "InputWarning",
    "Model",
    "Page",
    "Record",
    "Region",
    "Result",
    "Sampler",
    "Shortfall",
    "Simulation",
    "Solution",
    "Stepper",
    "Sweep",
    "Verification",
    "check",
    "design",
    "example",
    "example_rows",
    "examples",
    "explain",
    "export_program",
    "margins",
    "nash",
    "policy",
    "records",
    "region",
    "report",
    "share",
    "shortfall",
    "simulate",
    "verify",
]
