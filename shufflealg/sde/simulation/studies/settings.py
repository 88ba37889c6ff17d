"""Reading the arguments of ``SDE.convergence`` that say what is compared."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, cast

from ....runtime.errors import InvalidValueError
from ....schemes.scheme import Scheme, as_scheme
from ...inputs import as_number, as_whole, is_listing
from ..steppers.dispatch import name_of


def _listed(value: object, copies: int = 1) -> list[Any]:
    return list(cast(Iterable[object], value)) if is_listing(value) else [value] * copies


@dataclass(frozen=True)
class Settings:
    methods: list[Scheme]
    labels: list[str]
    forms: list[str | None]
    keep: int | None
    steps: list[int]
    refinement: int
    confidence: float


def read_settings(
    methods: Scheme | Iterable[Scheme] | Mapping[str, Scheme],
    form: str | None | Iterable[str | None],
    keep: int | None,
    steps: Iterable[int],
    refinement: int,
    confidence: float,
) -> Settings:
    named = methods if isinstance(methods, Mapping) else {}
    methods = [as_scheme(method) for method in _listed(named.values() if named else methods)]
    forms = _listed(form, len(methods))
    if not methods or len(forms) != len(methods):
        raise InvalidValueError(
            f"There are {len(methods)} methods and {len(forms)} forms. Give at least one method, "
            "and one form for all or one for each."
        )
    sizes = [as_whole(n, "A number of steps") for n in _listed(steps)]
    if len(set(sizes)) < max(len(sizes), 2) or any(max(sizes) % n for n in sizes):
        raise InvalidValueError(
            f"steps={sizes} cannot share paths and give a slope. List two or more different "
            "numbers that divide the largest, such as [8, 16, 32]."
        )
    if (refinement := as_whole(refinement, "refinement", 2)) % 2:
        raise InvalidValueError(
            f"refinement={refinement} is odd, and the reference is checked on half its grid. Use "
            "an even number."
        )
    level = float(as_number(confidence, "confidence", "convergence"))
    if not 0 < level < 1:
        raise InvalidValueError(f"confidence={confidence} must lie between 0 and 1, as 0.95 does.")
    labels = list(map(str, named)) or _labels(methods, forms)
    return Settings(methods, labels, forms, keep, sizes, refinement, level)


def _labels(methods: list[Scheme], forms: list[str | None]) -> list[str]:
    names = [
        name_of(method).removeprefix("Integrator.").removeprefix("Scheme.") for method in methods
    ]
    labels = [name + (f", {form}" if form else "") for name, form in zip(names, forms, strict=True)]
    return [
        f"{label.replace('(...)', '')} (method {place})"
        if "(...)" in label or labels.count(label) > 1
        else label
        for place, label in enumerate(labels, 1)
    ]
