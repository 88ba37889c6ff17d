"""How SymPy's operations on t meet the t inside an integral.

An integral is over the step [0, t], but t is not among its arguments: SymPy's ``coeff``,
``collect`` and ``Poly`` must take it for one unknown. SymPy also substitutes for t within its own
algorithms and undoes that later, so the call stack tells which calls are the user's.
"""

import sys
from collections.abc import Iterator
from itertools import islice
from types import FrameType

from sympy import Basic, Derivative, Integral, Limit

from ...runtime.errors import warn
from ..scalars.exact import t

_LIBRARIES = ("sympy.", "shufflealg.")
_NESTED = ("<listcomp>", "<setcomp>", "<genexpr>", "<lambda>", "wrapper")


def _callers() -> Iterator[FrameType]:
    """The frames of SymPy and of this package, from the innermost out to the user's call."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
        yield frame
        frame = frame.f_back


def users_call() -> str:
    """The name of the function of SymPy or of this package that the user called."""
    return list(_callers())[-1].f_code.co_name


def is_being_differentiated() -> bool:
    """Whether ``free_symbols`` is being asked by ``diff``, which skips whatever lacks its variable.

    Other callers must not see t: ``solve`` would take it for an unknown, and a program that lists
    the symbols of a step after putting in a number for t would find it still there.
    """
    frame = sys._getframe(2)
    while frame.f_back and frame.f_code.co_name in ("free_symbols", *_NESTED):
        frame = frame.f_back
    return frame.f_code is Derivative.__new__.__code__


def warn_of_substitution(integral: Basic, new: object) -> None:
    """t is being replaced around this integral. A float is for numerical work, and is harmless."""
    if users_call() not in ("subs", "xreplace"):
        return
    # One call of subs may also give the integral a value, or may stand a Dummy in for the value.
    calls = (frame.f_locals for frame in _callers() if frame.f_code.co_name == "subs")
    values = dict(next((call["sequence"] for call in calls if "sequence" in call), ()))
    new = values.get(t, new)
    if integral not in values and not (isinstance(new, float) or getattr(new, "is_Float", False)):
        warn(
            f"t is replaced by {new}, but the integrals remain those of a step of length t. The "
            "result can be shown, or given values for its integrals, but its moments and "
            "conversions would be wrong. Take those first, and substitute afterwards."
        )


def warn_of_held_operation() -> None:
    """``doit`` has reached an integral, perhaps from inside an Integral or a Limit in t."""
    for frame in islice(_callers(), 2, None):  # past this module's own two
        if frame.f_code.co_name not in ("doit", *_NESTED):
            return
        held = frame.f_locals.get("self")
        if (isinstance(held, Integral) and t in held.variables) or (
            isinstance(held, Limit) and held.args[1] == t
        ):
            warn(
                f"SymPy's {type(held).__name__} in t takes iterated integrals for constants, and "
                "they depend on t. Take a moment first. The integral in time of J_w is J_w0."
            )
            return
