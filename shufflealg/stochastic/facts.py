"""What may be known of a setting. Each proof rule and each shortcut names the facts it needs."""

from enum import Enum, auto

from ..printing.texts import Text


class Fact(Enum):
    """A member of ``Alphabet.facts``. A fact that is absent may be false, or merely unproved."""

    INDEPENDENT_INCREMENTS = auto()
    REVERSIBLE = auto()
    POSITIVE = auto()
    BROWNIAN = auto()
    STANDARD = auto()
    SELF_SIMILAR = auto()
    EVEN = auto()
    SIGN_SYMMETRIC = auto()
    EXCHANGEABLE = auto()
    CLOSED_BRACKETS = auto()
    SHUFFLE = auto()
    FREE_FIELDS = auto()

    @property
    def phrase(self) -> Text:
        """The fact as a clause, for a verdict's assumptions and for errors."""
        return Text(_PHRASES[self])


_PHRASES = {
    Fact.INDEPENDENT_INCREMENTS: "the driver has independent, stationary increments",
    Fact.REVERSIBLE: "a word and its reversal have the same mean",
    Fact.POSITIVE: "the moments are those of a real process",
    Fact.BROWNIAN: "the driver is a Brownian motion",
    Fact.STANDARD: "the noises are independent standard Brownian motions",
    Fact.SELF_SIMILAR: "an integral of variance grade $g$ scales as $t^(g/2)$",
    Fact.EVEN: "negating all the noises keeps their law",
    Fact.SIGN_SYMMETRIC: "negating any one noise keeps the law of the driver",
    Fact.EXCHANGEABLE: "renaming the noises keeps their law",
    Fact.CLOSED_BRACKETS: "the bracket of two noises is a combination of the noises and time",
    Fact.SHUFFLE: "words are Stratonovich integrals, which multiply by the shuffle",
    Fact.FREE_FIELDS: "the vector fields satisfy no relations",
}
