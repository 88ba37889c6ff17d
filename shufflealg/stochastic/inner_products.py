"""The inner product of maps: the mean square, with the vector fields left indeterminate."""

from collections.abc import Mapping
from itertools import product

from sympy import Add, Derivative, Expr, Matrix, S, Subs, Symbol, sympify

from ..algebra.maps.arithmetic import as_map, linear_terms, place_in_sum
from ..algebra.maps.endomorphism import Endomorphism
from ..algebra.maps.named import identity
from ..algebra.scalars.arguments import Exact
from ..algebra.scalars.exact import require_plain_t, t
from ..kernel.words.vectors import add_into
from ..printing.spelling import Spelled, Speller, Spelling
from ..printing.sympy_internals import ExpandedForSolve
from ..printing.typed_bases import TypedExpr
from ..runtime.errors import InvalidTypeError
from .gram_entries import gram_matrix, pairing_sum, reduce_gram
from .means import expectation
from .moment_matrices import Pairing
from .spaces import WordSpace, as_space

# A map, or a scalar for that multiple of the unit.
MapLike = Exact


class InnerProduct(ExpandedForSolve, Spelled, TypedExpr):
    """⟨X, Y⟩, held for use in statements. ``on(space)`` works it out.

    On a space, ⟨X, Y⟩ = Σ E[X(u) Y(v)] Gram(u, v) over its words u and v (Ebrahimi-Fard et al.,
    doi:10.1098/rspa.2012.0024, section 3). The centred product ⟨X, Y⟩_c has (id − E)∘X and
    (id − E)∘Y in the place of X and Y.

    ``expand`` and ``diff`` use that it is bilinear and symmetric, so that ``coeff``, ``collect``,
    ``factor`` and ``solve`` can follow. Its value depends on t, so ``diff(t)`` and
    ``subs(t, ...)`` stay held.

    Parameters
    ----------
    X, Y : Endomorphism
    centered : bool
        Whether the mean is taken from each side, so that moments become covariances.

    Examples
    --------
    >>> InnerProduct(identity, identity).on(WordSpace([1], 1))
    t*Gram("1", "1")
    >>> InnerProduct(2*identity, t*identity).expand()
    2*t*InnerProduct(identity, identity)
    """

    is_commutative = True
    is_number = False
    is_comparable = False
    is_scalar_valued = True

    def __new__(cls, X: MapLike, Y: MapLike, centered: bool = False) -> "InnerProduct":
        if centered not in (True, False):
            raise InvalidTypeError(
                f"centered is True or False, not {centered!r}. To evaluate on a space, write "
                "inner(X, Y, space) or InnerProduct(X, Y).on(space)."
            )
        return Expr.__new__(cls, as_map(X), as_map(Y), sympify(bool(centered)))

    @property
    def centered(self) -> bool:
        """Whether the means are taken away.

        Returns
        -------
        bool

        Examples
        --------
        >>> InnerProduct(identity, identity, centered=True).centered
        True
        """
        return bool(self.args[2])

    def on(self, space: WordSpace) -> Expr:
        """The value on a finite space.

        Parameters
        ----------
        space : WordSpace

        Returns
        -------
        Expr
            A sum of Gram entries.

        Examples
        --------
        >>> InnerProduct(identity, identity).on(WordSpace([0, 1], 1))
        t**2*Gram("0", "0") + t*Gram("1", "1")
        """
        return pairing_sum(pairing(self), as_space(space))

    @property
    def free_symbols(self) -> set[Symbol]:
        """The symbols of the maps, and the t of the moments."""
        return {t}.union(*(side.free_symbols for side in self.args[:2]))

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        require_plain_t(old)
        if isinstance(old, InnerProduct) and old.args == (*self.args[1::-1], self.args[2]):
            return new
        return Subs(self, t, new) if old == t else None

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        require_plain_t(symbol)
        if symbol == t:
            return None
        X, Y, centered = self.args
        changes = self.func(X.diff(symbol), Y, centered), self.func(X, Y.diff(symbol), centered)
        return Add(*(change._eval_expand_mul() for change in changes))

    def _eval_expand_mul(self, **hints: object) -> Expr:
        return Add(*(scalar * pair for pair, scalar in multiplied_out({self: S.One}).items()))

    def coeff(self, x: Expr, n: int = 1, right: bool = False, _first: bool = True) -> Expr:
        """The coefficient of x**n once the product is expanded.

        Parameters
        ----------
        x : Expr
        n : int
        right : bool
            As in SymPy.

        Returns
        -------
        Expr

        Examples
        --------
        >>> from sympy import Symbol
        >>> e = Symbol("e")
        >>> InnerProduct(identity, e*identity).coeff(e)
        InnerProduct(identity, identity)
        """
        is_inside = isinstance(x, Expr) and self.has(*x.free_symbols - {t}) and not x.has(self.func)
        return Expr.coeff(self.expand() if is_inside else self, x, n, right, _first)

    def _without(self, symbol: Symbol) -> Expr:
        """Expanded, so that no inner product depends on the symbol."""
        expanded = self.expand()
        if any(symbol in held.free_symbols for held in expanded.atoms(InnerProduct)):
            raise InvalidTypeError(
                "A held inner product has no series. Work it out first, with .on(space)."
            )
        return expanded

    def _eval_nseries(self, x: Symbol, n: int, logx: object = None, cdir: int = 0) -> Expr:
        return self._without(x).nseries(x, n=n, logx=logx, cdir=cdir)

    def _eval_as_leading_term(self, x: Symbol, logx: object = None, cdir: int = 0) -> Expr:
        return self._without(x).as_leading_term(x, logx=logx, cdir=cdir)

    def _eval_simplify(self, **options: object) -> Expr:
        X, Y = (side.simplify() for side in self.args[:2])
        return S.Zero if 0 * X in (X, Y) else in_order(X, Y, self.centered)

    def _eval_evalf(self, precision: int) -> None:
        return None

    @property
    def precedence(self) -> int:
        """For SymPy's printers: a power of ‖X‖² needs brackets, and one of ⟨X, Y⟩ does not.

        Examples
        --------
        >>> InnerProduct(identity, identity).precedence < InnerProduct(identity, 1).precedence
        True
        """
        return 59 if self.args[0] == self.args[1] or self.centered else 1000

    def _spell(self, speller: Speller) -> str:
        """The constructor call, ⟨X, Y⟩ or ‖X‖²."""
        X, Y = self.args[:2]
        if speller.dialect == "python":
            flag = ", centered=True" if self.centered else ""
            return f"InnerProduct({speller.show(X)}, {speller.show(Y)}{flag})"
        index = speller.fill(_CENTRED) if self.centered else ""
        if X == Y:
            return speller.norm(speller.show(X)) + index
        return speller.fill(_PRODUCT, speller.show(X), speller.show(Y)) + index


_PRODUCT = Spelling("", "⟨%s, %s⟩", r"\left\langle %s, %s\right\rangle")
_CENTRED = Spelling("", "_c", "_{c}")


def in_order(X: Endomorphism, Y: Endomorphism, centered: bool) -> InnerProduct:
    """The one spelling of ⟨X, Y⟩ and ⟨Y, X⟩."""
    first, second = sorted((X, Y), key=place_in_sum)
    return InnerProduct(first, second, centered)


def multiplied_out(products: Mapping[InnerProduct, Expr]) -> dict[InnerProduct, Expr]:
    """A combination of inner products, with no sum and no scalar left inside one."""
    total: dict[InnerProduct, Expr] = {}
    for pair, scalar in products.items():
        for (X, a), (Y, b) in product(*(linear_terms(side).items() for side in pair.args[:2])):
            add_into(total, {in_order(X, Y, pair.centered): scalar * a * b})
    return total


def pairing(held: InnerProduct, scalar: Expr = S.One) -> Pairing:
    """This multiple of the product, as ``moment_matrix`` takes it."""
    X, Y = held.args[:2]
    if held.centered:
        X, Y = (identity - expectation) @ X, (identity - expectation) @ Y
    return scalar, X, Y


def worked_out(expr: Expr, space: WordSpace) -> Expr:
    """The expression in reduced Gram entries alone, with held derivatives and values in t done."""
    values = {held: held.on(space) for held in expr.atoms(InnerProduct)}
    result = reduce_gram(expr, space.alphabet).xreplace(values)
    return result.doit() if result.has(Derivative, Subs) else result


def gram(X: MapLike, Y: MapLike, space: WordSpace, centered: bool = False) -> Matrix:
    """The Matrix M for which ⟨X, Y⟩ = Σ M[u, v] Gram(u, v).

    For free fields M[u, v] is E[X(u) Y(v)]. Under field relations each V_w is first written in
    basis words, and the rows and columns of the other words are zero.

    Parameters
    ----------
    X, Y : Endomorphism
    space : WordSpace
        Its alphabet gives the driver, the calculus and the relations.
    centered : bool
        Whether to use covariances in place of moments.

    Returns
    -------
    Matrix
        Rows and columns are in the order of ``space.words``.

    Examples
    --------
    >>> gram(identity, identity, WordSpace([0, 1], 1))
    Matrix([
    [t**2, 0],
    [   0, t]])
    """
    return gram_matrix([pairing(InnerProduct(X, Y, centered))], as_space(space))


def inner(X: MapLike, Y: MapLike, space: WordSpace, centered: bool = False) -> Expr:
    """⟨X, Y⟩: the sum of E[X(u) Y(v)] Gram(u, v) over the words u, v of the space.

    Parameters
    ----------
    X, Y : Endomorphism
    space : WordSpace
        Its alphabet gives the driver, the calculus and the relations.
    centered : bool
        Whether to use covariances in place of moments.

    Returns
    -------
    Expr
        A sum of Gram entries, of basis words only if the fields satisfy relations.

    Examples
    --------
    >>> from shufflealg import coshlog, sinhlog
    >>> inner(sinhlog(identity), coshlog(identity), WordSpace([0, 1, 2], 3))
    0
    """
    return InnerProduct(X, Y, centered).on(space)


def norm_squared(X: MapLike, space: WordSpace, centered: bool = False) -> Expr:
    """⟨X, X⟩: the mean square of Σ X(w) V_w y over the words of the space.

    Parameters
    ----------
    X : Endomorphism
    space : WordSpace
        Its alphabet gives the driver, the calculus and the relations.
    centered : bool
        Whether to use covariances in place of moments.

    Returns
    -------
    Expr
        A sum of Gram entries.

    Examples
    --------
    >>> norm_squared(identity, WordSpace([1], 2), centered=True)
    t**2*Gram("11", "11")/2
    """
    return inner(X, X, space, centered)
