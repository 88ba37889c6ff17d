"""The paper's short names. ``S`` and ``E`` hide SymPy's, so they are imported only on request.

>>> from shufflealg.notation import Id, S, nu
>>> (S * Id - nu)("12")
0
"""

from .algebra import antipode as S
from .algebra import augmentation as J
from .algebra import identity as Id
from .algebra import parity as D
from .algebra import unit as nu
from .stochastic import expectation as E

__all__ = ["D", "E", "Id", "J", "S", "nu"]
