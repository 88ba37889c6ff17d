"""The driver, the calculus and the field relations of an alphabet, as JSON."""

from collections.abc import Mapping
from typing import Any

from ...kernel.words.letters import Letters
from ...stochastic.alphabets import Alphabet
from ...stochastic.drivers.driver import SAVED_KINDS
from .statement_json import CertificateError, read_tree, write_tree

#: Independent standard Brownian motions and free fields. Format 1 knew no other setting.
STANDARD = {"calculus": "stratonovich", "driver": ["brownian"], "fields": "free"}


def write_setting(alphabet: Alphabet) -> dict[str, object]:
    fields = alphabet._relations.option
    return {
        "calculus": str(alphabet.calculus),
        "driver": alphabet._driver.saved(write_tree),
        "fields": fields if isinstance(fields, str) else list(map(write_tree, fields)),
    }


def read_alphabet(letters: Letters, setting: Mapping[str, Any]) -> Alphabet:
    if setting.keys() != STANDARD.keys():
        raise CertificateError("its setting is malformed. Save it again")
    match setting["driver"]:
        case [str(name), *saved] if name in SAVED_KINDS:
            driver = SAVED_KINDS[name].restored(tuple(filter(None, letters)), read_tree, *saved)
        case _:
            raise CertificateError(
                "its driver is of no known kind. Upgrade shufflealg, or import the module that "
                "defines the driver"
            )
    fields = setting["fields"]
    fields = fields if isinstance(fields, str) else list(map(read_tree, fields))
    return Alphabet(letters, fields=fields, calculus=setting["calculus"], **driver)
