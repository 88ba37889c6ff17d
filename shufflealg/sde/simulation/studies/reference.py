"""The solution against which errors are measured: a Taylor method with a smaller step."""

from dataclasses import replace

from ....runtime.errors import InvalidValueError
from ....schemes.integrator import Integrator
from ....schemes.scheme import Scheme
from ..failures import RoughCoefficientError
from ..fields.float_fields import FloatFields
from ..noise.batches import Grid
from ..steppers.dispatch import make_stepper
from ..steppers.stepper import Stepper


class Reference:
    """For these methods, whose greatest depth is given. ``span`` is the whole run as one step."""

    def __init__(self, fields: FloatFields, methods: list[Scheme], depth: int, span: Grid) -> None:
        self.fields, self.span = fields, span
        gradings = [m.grading if isinstance(m, Integrator) else None for m in methods]
        # The length grading keeps more of the drift, so its methods need a reference that does.
        grading = "length" if "length" in gradings else "variance"
        wanted = Integrator.taylor(max(depth + 1, 3), grading)
        self.method = self._smooth_enough(wanted)
        self.is_rough = self.method != wanted
        # Only an integrator's depth bounds its order.
        self.is_of_higher_order = not self.is_rough and None not in gradings

    def _smooth_enough(self, wanted: Integrator) -> Integrator:
        """The deepest Taylor method, up to ``wanted``, that the coefficients allow."""
        deepest = self.fields.bounded_depth(int(wanted.depth))
        methods = [Integrator.taylor(depth, "variance") for depth in range(deepest, 0, -1)]
        for method in dict.fromkeys([wanted, *methods] if deepest == wanted.depth else methods):
            try:
                make_stepper(self.fields, method, None, None, self.span)
            except RoughCoefficientError as error:
                reason = error
            else:
                return method
        raise InvalidValueError(
            f"There is no reference solution: not even Euler's method can run. {reason}"
        )

    def steppers(self, steps: int) -> list[Stepper]:
        """On half of this grid, and on all of it."""
        grids = (replace(self.span, steps=count) for count in (steps // 2, steps))
        found = [make_stepper(self.fields, self.method, None, None, grid) for grid in grids]
        for stepper in found:
            stepper.name = f"The reference solution, {stepper.name},"
        return found

    def strong_error(self, halving: float) -> float:
        """Its mean square, from the mean square of the change that halving its step makes."""
        if self.is_rough:
            # The order is unknown. The two are equal at order 1/2, where the change is independent
            # of the error that is left, and at order 1, where it may be the same.
            return halving
        return float(halving / (2 ** (self.method.depth / 2) - 1) ** 2)
