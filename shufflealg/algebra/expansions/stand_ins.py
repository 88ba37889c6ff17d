"""Coefficients that hold random variables, as scalars on which the kernel can compute."""

from sympy import Dummy, Expr

from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector, distinct
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ..scalars.coefficients import Scalar, size_of, to_scalar, to_sympy
from ..scalars.exact import NonScalar, as_scalar
from ..words.indexed_symbols import Lettered, LetteredPair
from ..words.word import Word
from . import arithmetic


class StandIns:
    """Lets Symbols stand in for the random variables in coefficients, which commute as they do."""

    def __init__(self) -> None:
        self.symbols: dict[Expr, Dummy] = {}

    def hidden(self, x: Expr, words_too: bool = False) -> Expr:
        for atom in x.atoms(Lettered):
            is_variable = isinstance(atom, NonScalar) and not isinstance(atom, LetteredPair)
            if is_variable and (words_too or type(atom) is not Word) and atom not in self.symbols:
                self.symbols[atom] = Dummy()
        chosen = {a: s for a, s in self.symbols.items() if words_too or type(a) is not Word}
        return x.xreplace(chosen) if chosen else x

    def scalar(self, x: Expr) -> Scalar:
        return to_scalar(as_scalar(self.hidden(x, words_too=True)))

    def restored_terms(self, vector: Vector) -> dict[Letters, Expr]:
        require(sum(map(size_of, vector.values())), "Writing out this series")
        atoms = {symbol: atom for atom, symbol in self.symbols.items()}
        values = progress(distinct(vector).items(), "terms")
        restored = {key: _restored(value, atoms) for key, value in values}
        return {word: restored[id(value)] for word, value in vector.items()}


def _restored(value: Scalar, atoms: dict[Dummy, Expr]) -> Expr:
    expr = to_sympy(value)
    return arithmetic.join(arithmetic.split(expr.xreplace(atoms))) if atoms else expr
