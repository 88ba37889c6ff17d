"""The last grade of an integrator's step."""

from ...algebra.scalars.arguments import as_count
from ...runtime.errors import InvalidValueError
from ...schemes.kinds.recipes import Inverse, Inversion


def last_grade(recipe: Inversion, keep: object) -> int:
    """The grade through which a step expands f⁻¹."""
    depth, series_grade = int(recipe.method.depth), int(recipe.method.series_grade)
    last = max(depth + 2, series_grade) if keep is None else as_count(keep, "keep")
    if last <= depth:
        raise InvalidValueError(
            f"keep={keep} cuts every method of depth {depth} down to Taylor's or less. "
            f"Use keep={depth + 1} or more."
        )
    return series_grade if recipe.inverse is Inverse.NONE else last
