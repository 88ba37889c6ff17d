"""The driver, the calculus and the field relations of an alphabet, as JSON."""

from collections.abc import Mapping
from typing import Any

from sympy import Dummy, ImmutableMatrix, Lambda, Symbol

from ...kernel.words.letters import Letters
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from .statement_json import CertificateError, read_tree, write_tree

#: Independent standard Brownian motions and free fields. Format 1 knew no other setting.
STANDARD = {"calculus": "stratonovich", "driver": ["brownian"], "fields": "free"}


def write_setting(alphabet: Alphabet) -> dict[str, object]:
    options, setting = alphabet._options, dict[str, object](STANDARD)
    if "means" in options:
        raise InvalidValueError(
            "A driver given by means= cannot go into a certificate, which holds no code. Give the "
            "driver by covariance= or cumulants= if you can, or export it with write_latex."
        )
    if "covariance" in options:
        rows = [list(map(write_tree, row)) for row in options["covariance"].tolist()]
        setting["driver"] = ["covariance", rows]
    if "cumulants" in options:
        function = options["cumulants"]
        names = [
            Symbol(f"_{x.name}{place}") if isinstance(x, Dummy) else x
            for place, x in enumerate(function.variables)
        ]
        setting["driver"] = ["cumulants", [*map(write_tree, names)], write_tree(function(*names))]
    fields = options.get("fields", "free")
    setting["fields"] = fields if isinstance(fields, str) else list(map(write_tree, fields))
    setting["calculus"] = alphabet.calculus
    return setting


def read_alphabet(letters: Letters, setting: Mapping[str, Any]) -> Alphabet:
    if setting.keys() != STANDARD.keys():
        raise CertificateError("its setting is malformed. Save it again")
    fields, driver = setting["fields"], dict[str, Any]()
    match setting["driver"]:
        case ["brownian"]:
            pass
        case ["covariance", rows]:
            driver["covariance"] = ImmutableMatrix([list(map(read_tree, row)) for row in rows])
        case ["cumulants", names, body]:
            driver["cumulants"] = Lambda(tuple(map(read_tree, names)), read_tree(body))
        case _:
            raise CertificateError("its driver is of no known kind. Upgrade shufflealg")
    fields = fields if isinstance(fields, str) else list(map(read_tree, fields))
    return Alphabet(letters, fields=fields, calculus=setting["calculus"], **driver)
