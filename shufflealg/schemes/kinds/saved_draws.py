"""Random variables in certificates, which hold numbers and no code."""

from collections.abc import Callable

from sympy import Basic, Expr, Tuple
from sympy.core.symbol import Str

from ...proofs.certificates.statement_json import saved_as, saved_through
from ...stochastic.laws import listed_values, random_symbols


def _continuous() -> dict[str, tuple[Callable[..., Expr], type[Basic]]]:
    from sympy.stats import Normal, Uniform
    from sympy.stats.crv_types import NormalDistribution, UniformDistribution

    return {"normal": (Normal, NormalDistribution), "uniform": (Uniform, UniformDistribution)}


@saved_as("draw")
class SavedDraw(Basic):
    """A name, a kind and its parameters. Building one gives back the random variable itself."""

    def __new__(cls, name: Str, kind: Str, parameters: Tuple) -> Expr:
        from sympy.stats import FiniteRV

        if kind.name == "finite":
            return FiniteRV(name.name, dict(parameters), check=True)
        return _continuous()[kind.name][0](name.name, *parameters)


@saved_through
def _as_saved(node: Basic) -> Basic | None:
    if node not in random_symbols(node):
        return None
    name, distribution = Str(node.symbol.name), node.pspace.distribution
    if outcomes := listed_values(node):
        return Basic.__new__(SavedDraw, name, Str("finite"), Tuple(*outcomes))
    for kind, (_, distribution_type) in _continuous().items():
        if type(distribution) is distribution_type:
            return Basic.__new__(SavedDraw, name, Str(kind), Tuple(*distribution.args))
    return None
