"""The closed list of steps that ``Runner`` replaces."""

from typing import Any, NamedTuple

from ..series.map_coefficients import Inverse
from .definition import Definition, Runner
from .flows import Flows
from .stages import Row, Stages

__all__ = ["Inverse", "Row"]
Steppable = Truncated = Any


class Choice(NamedTuple):
    branches: Any


class Inversion(NamedTuple):
    method: Any
    inverse: Inverse
    epsilon: Any


Recipe = Flows | Stages | Choice | Inversion


class Recipes(Runner[Any]):
    def series(self, method: Definition) -> Any:
        raise NotImplementedError

    def choice(self, branches: Any) -> Any:
        from ..scheme import scheme_of

        return Choice(tuple((p, scheme_of(m)) for p, m in branches))

    def flows(self, method: Definition, flows: Flows) -> Any:
        return flows

    def stages(self, method: Definition, stages: Stages) -> Any:
        return stages

    def inversion(self, method: Definition, maps: Any) -> Any:
        return Inversion(method, maps.inverse, maps.epsilon)
