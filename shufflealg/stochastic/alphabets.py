"""The setting: the letters, what drives them, the calculus, and what is known of the fields."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from sympy import Expr, Lambda, MatrixBase, S, Symbol, latex
from sympy.core.relational import Relational

from ..algebra.scalars.arguments import Exact, Grade, as_count, as_grade
from ..algebra.scalars.coefficients import Scalar, symbols_of
from ..algebra.scalars.exact import as_scalar, brief, t
from ..algebra.words.bridge import fold, to_vector
from ..algebra.words.word import Word, word_sum
from ..algebra.words.word_input import as_letter, read_letters
from ..kernel.words.letters import Letter, Letters, has_named, letter_order
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..kernel.words.word_algebras import WordAlgebra
from ..printing.spelling import Speller, Spelling
from ..printing.texts import Formula, Text
from ..printing.values import PrintedValue
from ..runtime.errors import InvalidTypeError, InvalidValueError, warn
from ..runtime.size_limits import require
from .alphabet_spelling import spell_alphabet
from .calculus import ITO, as_calculus
from .drivers.brownian import STANDARD
from .drivers.choice import DRIVER_KEYWORDS
from .drivers.driver import Driver, require_noises
from .facts import Fact
from .field_relations import FieldRelations, read_relations
from .integrals import Ito, integral_sum, to_polynomial

_DOTS = Spelling("...", "…", r"\dots")


class Alphabet(PrintedValue):
    """The letters of an equation, and all that is assumed of them.

    Letter 0 is time and the others are noises. By default the noises are independent standard
    Brownian motions, a word is a Stratonovich integral, and the vector fields are arbitrary.

    Parameters
    ----------
    noises : int, Symbol or list
        A number d gives the noises 1, ..., d, and a Symbol stands for every d. A list gives the
        letters themselves, 0 included if it is wanted.
    drift : bool
        Whether time is a letter.
    fields : str or list
        ``"free"``, ``"commuting"`` (the noise fields commute), ``"additive"`` (they are
        constant), or a list of sums of words r for which Σ r_w V_w vanishes.
    covariance : Matrix, optional
        The noises are Brownian motions with this covariance at time 1.
    cumulants : Lambda, optional
        The noises X are a Lévy process, and this is log E exp(u · X) at time 1.
    means : callable or Driver, optional
        Any other driver: ``means(letters)`` is the mean of that Stratonovich integral, in t.
        A ``Driver`` of your own can also say what is known of it.
    calculus : str
        With ``"ito"`` words are Itô integrals, and maps convolve by the quasi-shuffle.

    Attributes
    ----------
    noises : int or Symbol
        The number of noises.
    drift : bool
    calculus : str

    Examples
    --------
    >>> from sympy import Symbol
    >>> from shufflealg import expectation
    >>> Alphabet(2).letters, Alphabet(2, drift=False).letters
    ((0, 1, 2), (1, 2))
    >>> rho = Symbol("rho")
    >>> expectation("12", alphabet=Alphabet(2, covariance=[[1, rho], [rho, 1]]))
    rho*t/2
    """

    def __init__(
        self,
        noises: Grade | Iterable[object],
        drift: bool = True,
        *,
        fields: str | Iterable[Expr] = "free",
        covariance: MatrixBase | Iterable[Iterable[object]] | None = None,
        cumulants: Lambda | None = None,
        means: Callable[[Letters], object] | Driver | None = None,
        calculus: str = "stratonovich",
    ) -> None:
        if not isinstance(drift, bool):
            raise InvalidTypeError(f"drift is True or False, not {drift!r}.")
        self.calculus = as_calculus(calculus)
        self.noises: Any
        self._letters: Letters | None = None
        given: list[Letter] = []
        if isinstance(noises, Symbol):
            self.noises, self.drift = as_grade(noises, "The number of noises"), drift
        else:
            given = _read_letter_list(noises, drift)
            self._letters, self.drift = tuple(sorted(given, key=letter_order)), 0 in given
            self.noises = len(given) - self.drift
        self._relations: FieldRelations = read_relations(fields)
        if self._relations.letters:
            self._require_numbered("Relations of your own")
            require_noises(self._relations.letters, self._noise_letters)
            if 0 in self._relations.letters and not self.drift:
                raise InvalidValueError(
                    "A relation holds time, the letter 0, and this alphabet has no drift. Add the "
                    "letter 0, or leave it out of the relation."
                )
        #: The keyword arguments that are not at their defaults.
        self._options: dict[str, Any] = {}
        if not self._relations.is_free:
            self._options["fields"] = self._relations.option
        drivers = {"covariance": covariance, "cumulants": cumulants, "means": means}
        self._driver = self._read_driver(drivers, [a for a in given if a != 0])
        if self.calculus is ITO:
            self._driver.cumulant(())  # a driver without cumulants has no Itô integrals
            self._options["calculus"] = str(self.calculus)

    def _read_driver(self, keywords: Mapping[str, object], noises: list[Letter]) -> Driver:
        chosen = [name for name, value in keywords.items() if value is not None]
        if not chosen:
            return STANDARD
        if len(chosen) > 1:
            raise InvalidValueError(
                f"An alphabet has one driver, but {'= and '.join(chosen)}= were given. Keep one: "
                "a Brownian part with covariance C is the term u·Cu/2 of a cumulant function."
            )
        (name,) = chosen
        self._require_numbered(f"{name}=")
        if not noises or tuple(noises) != self._noise_letters:
            raise InvalidValueError(
                f"{name}= needs at least one noise, and takes the noises in increasing order, but "
                f"they are {noises}. List them in that order."
            )
        self._options[name] = DRIVER_KEYWORDS[name].read(keywords[name], len(noises))
        return DRIVER_KEYWORDS[name].build(self._noise_letters, self._options[name])

    def _require_numbered(self, what: str) -> None:
        if self._letters is None or has_named(self._letters):
            raise InvalidValueError(
                f"{what} cannot be used with a symbolic number of noises or with named letters. "
                "Give a number, as in Alphabet(2, ...)."
            )

    # The letters.

    @property
    def _is_finite(self) -> bool:
        """Whether the number of noises is a number."""
        return self._letters is not None

    @property
    def letters(self) -> Letters:
        """The letters, in increasing order.

        Returns
        -------
        tuple

        Examples
        --------
        >>> Alphabet([2, 0]).letters
        (0, 2)
        """
        if self._letters is None:
            raise InvalidValueError(
                f"{self} stands for every number of noises, so its letters cannot be listed. Give "
                "a number, as in Alphabet(2), or make a statement and pass it to verify."
            )
        return self._letters

    @property
    def _noise_letters(self) -> Letters:
        """The letters other than time."""
        return self.letters[self.drift :]

    def __iter__(self) -> Iterator[Letter]:
        return iter(self.letters)

    def _has_no_gaps(self) -> bool:
        """Whether the noises are numbered 1, 2, ... with no gap."""
        return not self._is_finite or self._noise_letters == tuple(range(1, self.noises + 1))

    def _require_letters(self, letters: Iterable[Letter]) -> None:
        """Refuse a noise that is not in the alphabet."""
        if self._is_finite:
            is_open = self._has_standard_driver
            require_noises(
                (a for a in letters if type(a) is int or not is_open), self._noise_letters
            )

    # What is known.

    @property
    def _has_standard_driver(self) -> bool:
        return self._driver is STANDARD

    @property
    def _word_is_ito(self) -> bool:
        """The flag of a word as a factor of a polynomial."""
        return self.calculus.integral.is_ito

    @cached_property
    def _algebra(self) -> WordAlgebra:
        """The product of words."""
        return self.calculus.algebra(self._driver.bracket)

    @cached_property
    def _facts(self) -> frozenset[Fact]:
        """What rules and shortcuts may use."""
        own = {Fact.SHUFFLE: self._algebra.keeps_letters, Fact.FREE_FIELDS: self._relations.is_free}
        return self._driver.facts.union(fact for fact, holds in own.items() if holds)

    def _require(self, fact: Fact, work: str) -> None:
        """Refuse work that needs a fact which is not known."""
        if fact not in self._facts:
            raise InvalidValueError(
                f"{work} is supported only if {fact.phrase}. That is not known of the alphabet "
                f"{self.describe()}."
            )

    @property
    def _parameters(self) -> frozenset[Symbol]:
        """The Symbols of the driver and the relations. Those of ``means=`` are unseen."""
        return self._driver.parameters | self._relations.parameters

    @property
    def _conditions(self) -> tuple[Relational, ...]:
        """What the parameters must satisfy for the driver to exist, if not proved."""
        return self._driver.conditions

    def _mean(self, word: Letters) -> Scalar:
        """The mean of the integral that a word stands for."""
        return self._driver.mean(word, self._word_is_ito)

    def _moments(
        self, left: Sequence[Letters], right: Sequence[Letters]
    ) -> Iterator[dict[int, Scalar]]:
        """For each word on the left, {index on the right: the non-zero mean of their product}."""
        return self._driver.moments(left, right, self._word_is_ito)

    # Other alphabets.

    def _replace(self, **changes: Any) -> "Alphabet":
        """A copy with some arguments of the constructor changed."""
        own = {"noises": self.noises if self._has_no_gaps() else self.letters, "drift": self.drift}
        if isinstance(changes.get("noises"), Iterable):
            own["drift"] = True  # a list says itself whether it holds time
        return Alphabet(**{**own, **self._options, **changes})

    def subs(self, old: Mapping[Symbol, object] | Symbol, new: Exact | None = None) -> "Alphabet":
        """The alphabet with values for its number of noises or for its parameters.

        Parameters
        ----------
        old : dict or Symbol
            The values, which are put in at once, or one Symbol.
        new : Expr, optional
            The value of that Symbol.

        Returns
        -------
        Alphabet

        Examples
        --------
        >>> from sympy import Symbol
        >>> rho = Symbol("rho")
        >>> Alphabet(2, covariance=[[1, rho], [rho, 1]]).subs(rho, 1)
        Alphabet(2, covariance=[[1, 1], [1, 1]])
        """
        pairs = old.items() if isinstance(old, Mapping) else [(old, new)]
        values = {symbol: as_scalar(value, f"The value of {symbol}") for symbol, value in pairs}
        if t in values or not all(isinstance(symbol, Symbol) for symbol in values):
            raise InvalidValueError(
                f"An alphabet takes values for its own Symbols, not for {brief(list(values))}. "
                "Put a value for the step length t into a result."
            )
        changes = {
            name: DRIVER_KEYWORDS[name].substitute(given, values)
            for name, given in self._options.items()
            if name in DRIVER_KEYWORDS
        }
        if self._relations.parameters:
            changes["fields"] = [r.subs(values, simultaneous=True) for r in self._options["fields"]]
        if not self._is_finite:
            changes["noises"] = values.get(self.noises, self.noises)
        return self._replace(**changes)

    # Sums of words.

    def _read_words(self, x: object) -> Vector:
        """The user's expression in the words of this calculus."""
        if self.calculus is not ITO:
            self._require_letters(set().union(*(vector := to_vector(x))))
            return vector
        total: Vector = {}
        for product, value in to_polynomial(x, self).items():
            if not all(is_ito for (_, is_ito), _ in product):
                raise InvalidTypeError(
                    "The words of this alphabet are Itô integrals, and a Stratonovich integral was "
                    "given. Convert it first, with to_ito(x, alphabet=...)."
                )
            words: list[Vector] = [{word: 1} for (word, _), n in product for _ in range(n)]
            add_into(total, fold(self._algebra.product, words), value)
        if t in symbols_of(total.get((), 0)):
            warn(
                'A map takes t for a scalar, although Ito("0") is t as well. For the letter write '
                'Word("0"), and to apply two maps in turn write (X @ Y)(w).',
            )
        return without_zeros(total)

    def _write_words(self, vector: Vector) -> Expr:
        """A result as Words, or as Ito integrals in Itô's calculus."""
        return integral_sum(Ito, vector) if self.calculus is ITO else word_sum(vector)

    # Equality, pickles and printing.

    def _constructor_arguments(self) -> tuple[object, ...]:
        """The positional arguments, and then a (keyword, value) for each option."""
        return *self._positional(), *self._options.items()

    def _positional(self) -> tuple[Any, ...]:
        return (self.noises, self.drift) if self._has_no_gaps() else (self.letters,)

    def __reduce__(self) -> tuple[object, ...]:
        build = partial(Alphabet, **self._options) if self._options else Alphabet
        return build, self._positional()

    def _spell(self, speller: Speller) -> str:
        """The constructor call, or the letters in braces followed by the options."""
        if speller.dialect != "python":
            letters = ", ".join(self._listing(speller.show, speller.fill(_DOTS)))
        elif not self._has_no_gaps():
            letters = f"[{', '.join(self._listing(speller.show, ''))}]"
        else:
            letters = speller.show(S(self.noises)) + ("" if self.drift else ", drift=False")
        return spell_alphabet(speller, letters, self._options)

    def _listing(self, show: Callable[[object], str], dots: str) -> list[str]:
        if self._is_finite and (self.noises < 6 or not self._has_no_gaps()):
            return [show(letter) if isinstance(letter, Symbol) else str(letter) for letter in self]
        return (["0"] if self.drift else []) + ["1", dots, show(S(self.noises))]

    def describe(self) -> Text:
        """The alphabet in words.

        Returns
        -------
        str

        Examples
        --------
        >>> Alphabet(2, fields="commuting", calculus="ito").describe()
        "{0, 1, 2} (commuting noise fields; Itô's calculus)"
        """
        bare = Alphabet(*self._positional())
        text = Text.of(Formula("{" + ", ".join(self._listing(str, "...")) + "}", latex(bare)))
        if not self._is_finite:
            text += Text(" for every %s", self.noises)
        notes = [] if self._has_standard_driver else [self._driver.description()]
        notes += [] if self._relations.is_free else [self._relations.description()]
        notes += [Text("Itô's calculus")] if self.calculus is ITO else []
        return Text("%s (%s)", text, Text("; ").join(notes)) if notes else text


def _read_letter_list(noises: object, drift: bool) -> list[Letter]:
    if not isinstance(noises, Iterable):
        count = as_count(noises, "The number of noises")
        require(count, "This alphabet")
        letters = list(range(0 if drift else 1, count + 1))
    else:
        letters = list(read_letters((noises,)) if isinstance(noises, str) else map(_letter, noises))
        if len(set(letters)) < len(letters) or (0 in letters and not drift):
            raise InvalidValueError(
                f"The alphabet {sorted(letters, key=letter_order)} repeats a letter, or holds 0 "
                "although drift=False. List each letter once."
            )
    if not letters:
        raise InvalidValueError("This alphabet has no letters. Give it a noise, or drift.")
    return letters


def _letter(item: object) -> Letter:
    if isinstance(item, Word) and len(item.letters) == 1:
        return item.letters[0]
    return as_letter(item)


def as_alphabet(alphabet: object) -> Alphabet:
    if isinstance(alphabet, Alphabet):
        return alphabet
    if not isinstance(alphabet, Iterable) or isinstance(alphabet, MatrixBase):
        raise InvalidTypeError(
            f"{brief(alphabet)} is not an alphabet. Write Alphabet(2) for {{0, 1, 2}}, or list "
            "the letters: [1, 2]."
        )
    return Alphabet(alphabet)


_ANY_NOISES = Alphabet(Symbol("d"))


def setting_of(alphabet: object) -> Alphabet:
    """An optional ``alphabet`` argument. None is standard Brownian motion on any letters."""
    return _ANY_NOISES if alphabet is None else as_alphabet(alphabet)
