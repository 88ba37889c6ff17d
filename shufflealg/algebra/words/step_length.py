"""How SymPy's operations on t meet the t inside an integral.

An integral is over the step [0, t], yet most of SymPy must take it for one unknown that is free of
t: ``coeff``, ``Poly`` and ``solve`` do, and so does a program that puts in a number for t and then
lists the symbols that are left. SymPy also differentiates and substitutes within its own
algorithms. It has no hook that tells these uses apart, so the call stack is read.
"""

import sys
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any
from weakref import finalize

from sympy import Basic, Derivative, Expr, Float, Integral, Limit
from sympy.core.cache import clear_cache

from ...runtime.errors import is_users, warn
from ..scalars.exact import t

_PASSING_ON = ("free_symbols", "_eval_free_symbols", "<listcomp>", "<setcomp>", "<genexpr>")
_REPLACING = ("subs", "xreplace")
# Marks among the locals of the user's call, which go when it returns.
_SEEN, _ENDS = "has been warned of", "ends with the call"
# The functions through which ``integrate`` and ``limit`` look at an integral.
_ANALYSING = (Integral._eval_is_zero.__code__, Expr.leadterm.__code__)


def _callers() -> Iterator[FrameType]:
    """The frames of SymPy and of this package, from the innermost out to the user's call."""
    frame: FrameType | None = sys._getframe()
    while frame and not is_users(frame):
        yield frame
        frame = frame.f_back


def _users_call() -> str:
    return list(_callers())[-1].f_code.co_name


def user_differentiates() -> bool:
    return _users_call() in ("diff", "doit", "jacobian", "hessian")


def shows_step_length() -> bool:
    """Whether t is among the ``free_symbols`` of an integral for the one who now asks.

    It is for ``diff``, which skips whatever lacks its variable. ``integrate`` and ``limit`` would
    ignore it, so they get a warning.
    """
    asker = sys._getframe(1)
    while asker.f_back and asker.f_code.co_name in _PASSING_ON:
        asker = asker.f_back
    if asker.f_code in _ANALYSING and any(map(_is_analysing_in_t, _callers())):
        warn(
            "SymPy's integrate and limit take iterated integrals for constants, and they depend on "
            "t. Take a moment first. The integral in time of J_w is J_w0."
        )
    return asker.f_code is Derivative.__new__.__code__ and user_differentiates()


def _is_analysing_in_t(frame: FrameType) -> bool:
    held = frame.f_locals.get("self") if frame.f_code.co_name == "doit" else None
    if isinstance(held, Integral):
        return t in held.variables
    return isinstance(held, Limit) and held.args[1] == t


def _is_float(value: object) -> bool:
    return isinstance(value, float | Float)


def warn_of_substitution(
    integral: Basic, new: object, is_harmless: Callable[[Any], bool] = _is_float
) -> None:
    """t is being replaced around this integral. A float is for numerical work, and is harmless."""
    if _users_call() not in _REPLACING:
        return
    calls = [frame.f_locals for frame in _callers() if frame.f_code.co_name in _REPLACING]
    if _SEEN in calls[-1]:
        return
    # One call of subs may also give the integral a value, or may stand a Dummy in for the value.
    values = dict(next((call["sequence"] for call in calls if "sequence" in call), ()))
    new = values.get(t, new)
    if is_harmless(new):
        return
    if _ENDS not in calls[-1]:
        # SymPy would answer a repeat from its cache, silently. So that is emptied as the call ends.
        finalize(calls[-1].setdefault(_ENDS, set()), clear_cache)
    if integral not in values:
        calls[-1][_SEEN] = True
        warn(
            f"t is replaced by {new}, but the integrals remain those of a step of length t. The "
            "result can be shown, or given values for its integrals, but its moments and "
            "conversions would be wrong. Take those first, and substitute afterwards."
        )
