"""Sums of coefficient(w) V_w y, evaluated on many paths at once."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from sympy import Derivative, DiracDelta, Expr, Function, Max, Min, S, Subs, Symbol, Tuple, lambdify

from ...algebra.coefficients import to_sympy
from ...kernel.letters import Letters, sorted_words
from ...kernel.lyndon import Monomial
from ...kernel.vectors import Vector
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ..fields import VectorFields, word_products
from ..step_coefficients import in_lyndon_words, time_power
from .signatures import Integrals

# A sum this much smaller than its terms is rounding error: the terms cancel.
_CANCELLED = 1e-14


class Functions:
    """Functions of the state and time. They pickle as expressions, and compile where they run."""

    def __init__(self, fields: VectorFields, expressions: Iterable[Expr]) -> None:
        self.variables, self.expressions = fields.variables, tuple(expressions)
        for part in Tuple(*self.expressions).atoms(DiracDelta, Derivative, Subs):
            raise InvalidValueError(
                f"This step needs {fields.in_symbols(part)}, a derivative that is not a function. "
                'Smooth the coefficients, use a lower depth, or use form="runge-kutta".'
            )

    def __getstate__(self) -> dict[str, Any]:
        return {"variables": self.variables, "expressions": self.expressions}

    @cached_property
    def _compiled(self) -> Callable[..., Any]:
        return _compile(self.variables, self.expressions)

    def at(self, y: np.ndarray, time: np.float64) -> np.ndarray:
        values = np.empty((len(self.expressions), y.shape[1]))
        try:
            for row, value in zip(values, self._compiled(*y, time), strict=True):
                is_complex = np.iscomplexobj(value)
                row[:] = np.where(value.imag == 0, value.real, np.nan) if is_complex else value
        except (NameError, NotImplementedError, TypeError) as error:
            raise InvalidValueError(
                f"NumPy and SciPy cannot evaluate this equation ({error}). Write it with "
                "functions that lambdify knows."
            ) from error
        return values


@bounded_cache(32)
def _compile(variables: tuple[Symbol, ...], expressions: tuple[Expr, ...]) -> Callable[..., Any]:
    options = {"dummify": True, "cse": True, "docstring_limit": 0}
    plain = Tuple(*expressions)
    # SymPy 1.13 writes Max and Min in a way that fails on an array and a number.
    for extreme, name in ((Max, "maximum"), (Min, "minimum")):
        plain = plain.replace(extreme, lambda *parts, f=name: reduce(Function(f), parts))
    return lambdify(variables, list(plain), ["scipy", "numpy"], **options)


class FieldSum:
    """Σ coefficient(w) V_w y over non-empty words, for a step of length h.

    It is a bilinear form in products of integrals and products of functions of the state. Sparse
    products apply it: unlike BLAS, they round alike for any number of threads.
    """

    def __init__(
        self,
        fields: VectorFields,
        words: Sequence[Letters],
        coefficient: Callable[[Letters], Vector],
        h: float,
    ) -> None:
        vectors = {word: c for word in progress(words, "step") if word and (c := coefficient(word))}
        entries, images = _images(fields, list(vectors))
        monomials, weights = _weights(vectors, h)
        require(len(entries) * len(monomials), "This step", "entries")
        table = (images @ weights).toarray()
        table[np.abs(table) <= _CANCELLED * (abs(images) @ abs(weights)).toarray()] = 0
        rows, columns = np.flatnonzero(table.any(axis=1)), np.flatnonzero(table.any(axis=0))
        self.table = csr_array(table[np.ix_(rows, columns)])
        self.monomials = [monomials[column] for column in columns]
        #: The Lyndon words whose integrals are needed.
        self.words = sorted_words({word for monomial in self.monomials for word, _ in monomial})
        kept = [entries[row] for row in rows]
        products = _numbered(_basis(fields) if fields.matrices else [p for _, p in kept])
        self.functions = Functions(fields, products)
        self.components = np.array([component for component, _ in kept], dtype=int)
        self.products = np.array([products[product] for _, product in kept], dtype=int)
        places = self.components, np.arange(len(kept))
        self.totals = csr_array((np.ones(len(kept)), places), shape=(fields.size, len(kept)))

    def weights(self, integrals: Integrals, paths: int) -> np.ndarray:
        """What multiplies each function of the state, on one step."""
        values = np.ones((len(self.monomials), paths))
        powers: dict[tuple[Letters, int], np.ndarray] = {}
        for row, monomial in zip(values, self.monomials, strict=True):
            for word, power in monomial:
                for k in range(1, power + 1):
                    if (word, k) not in powers:
                        powers[word, k] = integrals[word] * powers.get((word, k - 1), 1.0)
                row *= powers[word, power]
        return np.asarray(self.table @ values)

    def at(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        return np.asarray(self.totals @ (weights * self.functions.at(y, time)[self.products]))

    def as_matrices(self, weights: np.ndarray) -> np.ndarray:
        """For a linear equation, the sum as one matrix for each path."""
        size = len(self.functions.expressions)
        matrices = np.zeros((weights.shape[1], size, size))
        matrices[:, self.components, self.products] = weights.T
        return matrices


def _numbered(items: Iterable[Any]) -> dict[Any, int]:
    return {item: place for place, item in enumerate(dict.fromkeys(items))}


def _basis(fields: VectorFields) -> list[Expr]:
    assert fields.matrices is not None
    return [*fields.variables[:-1], S.One][: fields.matrices[0].rows]


def _sparse(columns: list[dict[Any, float]]) -> tuple[list[Any], csr_array]:
    """The keys, and the matrix that has a row for each."""
    keys = _numbered(key for column in columns for key in column)
    values = np.array([value for column in columns for value in column.values()], dtype=float)
    rows = np.array([keys[key] for column in columns for key in column], dtype=int)
    places = np.repeat(np.arange(len(columns)), [len(column) for column in columns])
    return list(keys), csr_array((values, (rows, places)), shape=(len(keys), len(columns)))


def _images(fields: VectorFields, words: list[Letters]) -> tuple[list[tuple[int, Expr]], csr_array]:
    """V_w y: a row for each (component, function of the state), and a column for each word."""
    if fields.matrices is None:
        return _sparse(
            [
                {(k, p): float(c) for k, part in enumerate(image) for p, c in part.items()}
                for image in map(fields.image, progress(words, "derivatives"))
            ]
        )
    basis = _basis(fields)
    require(len(basis) ** 2 * len(words), "This step", "entries")
    matrices = [csr_array(np.array(a.tolist(), dtype=float)) for a in fields.matrices]
    product = word_products(matrices, np.eye(len(basis)))
    entries = [(k, y) for k in range(fields.size) for y in basis]
    columns = np.array([product(word)[: fields.size].ravel() for word in words])
    return entries, csr_array(columns.reshape(len(words), len(entries)).T)


def _weights(vectors: dict[Letters, Vector], h: float) -> tuple[list[Monomial], csr_array]:
    """The coefficients: a row for each word, and a column for each product of integrals."""
    monomials, matrix = _sparse(
        [
            {
                m: float(to_sympy(c)) * h ** time_power(word, m)
                for m, c in in_lyndon_words(vector).items()
            }
            for word, vector in progress(vectors.items(), "Lyndon integrals")
        ]
    )
    return monomials, matrix.T
