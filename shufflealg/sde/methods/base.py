"""What the methods of an SDE know of it, and the arguments that they all read alike."""

from typing import TYPE_CHECKING

from sympy import Basic, Expr, Symbol, Tuple

from ...runtime.errors import warn
from ...schemes.kinds.definition import Definition
from ...schemes.scheme import definition_of
from ..fields.observables import as_observable
from ..fields.vector_fields import VectorFields
from ..inputs import as_exact


class Methods:
    state: tuple[Symbol, ...]
    time: Symbol | None

    if TYPE_CHECKING:

        @property
        def _fields(self) -> VectorFields: ...
        @property
        def _formulas(self) -> Basic: ...

    def _scheme(self, method: object) -> Definition:
        """With a warning if it was made for fewer noises than this equation has."""
        scheme, fields = definition_of(method), self._fields
        followed = scheme.field_letters
        for letter in sorted(set(range(1, fields.noises + 1)) - followed) if followed else ():
            if any(entry != 0 for entry in fields.columns[:, letter]):
                warn(
                    f"The scheme has no field for noise {letter}, and leaves that noise out. A "
                    f"scheme of the catalog takes the number of noises, here {fields.noises}."
                )
                break
        return scheme

    def _require_exact(self, *arguments: object) -> None:
        """Refuse a float in the equation or in these arguments."""
        as_exact(Tuple(self._formulas, *arguments))

    def _exact_scheme(self, method: object) -> Definition:
        self._require_exact(scheme := self._scheme(method))
        return scheme

    def _read_observable(self, work: str, phi: object) -> Expr:
        """For exact work, and in the fields' variables."""
        self._fields.require_brownian(work)
        observable = as_observable(self._fields, phi)
        self._require_exact(phi)
        return observable
