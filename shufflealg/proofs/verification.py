"""``verify``: what it is given, and who judges that."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial

from sympy import Abs, Derivative, Eq, Subs
from sympy.logic.boolalg import Boolean, BooleanAtom

from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.executors import require_executor
from ..stochastic.integrals import IteratedIntegral
from ..stochastic.spaces import WordSpace, as_space
from .chains import read_chain, verify_chain
from .conditional.hypotheses import read_hypotheses
from .conditional.judging import judge
from .decisions import decide
from .finite.draws import with_draws
from .finite.index_sums import has_summed_letters
from .statements.claims import Subject, read_claim, require_space
from .verdicts import Verdict


def verify(
    statement: Boolean | Sequence[object],
    space: WordSpace | None = None,
    *,
    assuming: Boolean | Iterable[Boolean] | None = None,
    executor: Executor | None = None,
    random_variables: bool = False,
) -> Verdict:
    """Decide an equation between maps or words, a relation between inner products, or a chain.

    A finite space is checked exactly. With a symbolic length the statement is derived by rules,
    refuted by a small case, or left undecided. A statement with symbols is a claim about all the
    values that their assumptions allow, and about every t > 0.

    Parameters
    ----------
    statement : Eq, inequality or list
        Equations between inner products are decided for every Gram matrix V, and inequalities
        for every positive semidefinite V. They may hold products, quotients, ``Abs`` and ``sqrt``.
        A list is a chain: ``[a, b, (c, "by Lemma 3"), ">=", 0]`` claims that a = b = c ≥ 0.
    space : WordSpace, optional
        The words on which maps are compared. Its alphabet gives the driver, the calculus and the
        relations among the vector fields.
    assuming : relation or list of relations, optional
        Hypotheses on unknown maps, inner products and parameters. The claim is then about the
        maps, the values and the V that meet them.
    executor : concurrent.futures.Executor, optional
        Shares out the work. It changes no result.
    random_variables : bool
        Compare two sums of words as random variables, in which the word 0 is t. That is always
        done if an integral occurs.

    Returns
    -------
    Verdict

    Examples
    --------
    >>> from sympy import Eq
    >>> from shufflealg import Alphabet, Word, WordSpace, antipode, identity, reversal, t, unit
    >>> verify(Eq(antipode * identity, unit), WordSpace(Alphabet(2), range(4)))
    holds: checked on all 40 words of length 0 to 3 over {0, 1, 2}
    >>> verify(Eq(antipode, reversal), WordSpace([1, 2], range(4))).residual
    -2*Word("1")
    >>> verify(Eq(t * Word("1"), Word("01") + Word("10")), random_variables=True).holds
    True
    >>> [link.holds for link in verify([identity, -antipode, unit], WordSpace([1], 1)).links]
    [True, False]
    """
    require_executor(executor)
    if not isinstance(random_variables, bool):
        raise InvalidTypeError(f"random_variables is True or False, not {random_variables!r}.")
    space = None if space is None else as_space(space)
    one = partial(_verify_one, space, read_hypotheses(assuming, space), executor)
    if not isinstance(statement, list | tuple):
        return one(random_variables, statement)
    links = read_chain(statement)
    random_variables |= any(link.statement.has(IteratedIntegral) for link in links)
    return verify_chain(links, space, partial(one, random_variables))


def _verify_one(
    space: WordSpace | None,
    hypotheses: list[Boolean],
    executor: Executor | None,
    random_variables: bool,
    statement: Boolean,
) -> Verdict:
    if hypotheses and isinstance(statement, BooleanAtom):
        statement = Eq(0, int(not statement), evaluate=False)
    plainly = partial(decide, statement, space, executor, random_variables)
    if isinstance(statement, BooleanAtom):
        return plainly()
    claim = None if has_summed_letters(statement) else read_claim(statement)
    if claim is None or claim.subject is Subject.VALUES or statement.has(Derivative, Subs):
        if hypotheses:
            raise InvalidValueError(
                "assuming= serves statements about maps and held inner products. For words, sums "
                "over letters or derivatives in t, put the values in with subs, or give the "
                "Symbols assumptions."
            )
        return plainly() if claim is None else with_draws(plainly())
    has_cases = any(size.free_symbols for size in statement.atoms(Abs))
    if not hypotheses and claim.difference is not None and not has_cases:
        return with_draws(plainly())
    require_space(claim, space)
    return judge(claim.statement, space, hypotheses, executor)
