"""Reading the integrals that a user supplies."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ....algebra.words.word_input import as_letters
from ....kernel.words.letters import Letters
from ....runtime.errors import InvalidTypeError, InvalidValueError
from ....stochastic.integrals import Ito, Stratonovich
from .batches import as_real_array
from .signatures import Integrals

# Loose enough for integrals in single precision.
_TOLERANCE = 1e-5


def read_integrals(
    dW: ArrayLike | None, J: ArrayLike | None, integrals: object, steps: int, noises: int
) -> Integrals:
    """{word: array of shape (paths, steps)}."""
    pairs: list[tuple[Letters, np.ndarray]] = []
    for role, value, rank in (("dW", dW, 1), ("J", J, 2)):
        if value is not None:
            array = _by_path(value, role, (steps, *[noises] * rank))
            columns = np.moveaxis(array.reshape(len(array), steps, -1), -1, 0)
            pairs += zip(product(range(1, noises + 1), repeat=rank), columns, strict=True)
    if integrals is not None and not isinstance(integrals, Mapping):
        raise InvalidTypeError('integrals must be a dict, such as {"1": dW1, "01": J01}.')
    for key, value in (integrals or {}).items():
        word = _as_word(key, noises)
        pairs.append((word, _by_path(value, f"integrals[{key!r}]", (steps,))))
    given = dict(pairs)
    if len(given) < len(pairs):
        raise InvalidValueError("An integral is given twice among dW, J and integrals. Drop one.")
    if len(counts := {len(array) for array in given.values()}) > 1:
        raise InvalidValueError(
            f"The given integrals are for {sorted(counts)} paths. Give all for the same paths."
        )
    _require_stratonovich(given)
    return given


def _by_path(value: object, role: str, shape: tuple[int, ...]) -> np.ndarray:
    array = as_real_array(value, role)
    # With one noise, its axes may be left out. A shape that fits as it is keeps its meaning.
    is_bare = array.ndim <= 2 and array.shape[-1:] == shape[:1] and prod(shape[1:]) == 1
    if is_bare and shape not in (array.shape, array.shape[1:]):
        array = array.reshape(*array.shape[:-1], *shape)
    if not array.size or shape not in (array.shape, array.shape[1:]):
        raise InvalidValueError(
            f"{role} has the shape {array.shape}. For these steps and noises it must be {shape} "
            f"for one path, or (paths, {', '.join(map(str, shape))})."
        )
    return array[None] if array.shape == shape else array


def _as_word(key: object, noises: int) -> Letters:
    if isinstance(key, Ito | int):
        raise InvalidTypeError(
            f'The keys of integrals are words, such as "1" and "12", for Stratonovich integrals; '
            f"{key} is not one. to_stratonovich converts Itô integrals."
        )
    word = as_letters(key)
    if not any(word) or not set(word) <= set(range(noises + 1)):
        raise InvalidValueError(
            f"integrals has the key {key!r}. Use words in 0 and the noises 1 to {noises}, with "
            "at least one noise."
        )
    return word


def _require_stratonovich(given: Integrals) -> None:
    for i, j in (word for word in given if len(word) == 2):
        if all(word in given for word in ((i,), (j,), (j, i))):
            gap = given[i, j] + given[j, i] - given[i,] * given[j,]
            size = max(np.abs(given[word]).max() for word in ((i,), (j,))) ** 2
            if np.abs(gap).max() > _TOLERANCE * (size + np.abs(given[i, j]).max()):
                raise InvalidValueError(
                    f"J_{i}{j} + J_{j}{i} is not dW_{i} dW_{j}, so these are not the Stratonovich "
                    "integrals of these increments. For Itô integrals I, pass J = I + h/2 * C, "
                    "where C is the covariance: eye(d) unless the equation has its own."
                )


def require_complete(given: Integrals, words: Sequence[Letters], noises: int) -> None:
    """Integrals can be sampled given the increments, but not given other integrals."""
    needed = [(i,) for i in range(1, noises + 1)]
    if any(len(word) > 1 for word in given):
        needed += [word for word in words if len(word) > 1]
    if given and (missing := [word for word in needed if word not in given]):
        names = ", ".join(str(Stratonovich._from_letters(word)) for word in missing)
        raise InvalidValueError(
            f"This step also needs {names}. Pass "
            "them in integrals={word: array}, or pass dW alone to have the rest sampled. dW and J "
            'are enough at depth 2 with grading="variance".'
        )
