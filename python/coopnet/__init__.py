"""Sustainability, shortfalls and fair shares for cooperative networks, proved in exact arithmetic.

>>> import coopnet as cn
>>> model = cn.Model.from_arrays(demand=[3, 1.5], supply=[2, 3], links="all")
>>> cn.check(model).margin.lower
Fraction(1, 4)
"""

from importlib.metadata import version as _version

from ._errors import InputError, InputWarning
from ._model import Model, example, examples
from ._policies import Bargain, Sampler, Solution
from ._questions import check, explain, margins, nash, policy, region, report, share, shortfall, simulate, verify
from ._records import Bounds, Record
from ._results import Bill, Check, Explanation, Page, Region, Result, Shortfall, Simulation, Verification

__version__ = _version("coopnet")
__all__ = [
    "Bargain",
    "Bill",
    "Bounds",
    "Check",
    "Explanation",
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
    "Verification",
    "check",
    "example",
    "examples",
    "explain",
    "margins",
    "nash",
    "policy",
    "region",
    "report",
    "share",
    "shortfall",
    "simulate",
    "verify",
]
