"""SymPy's base classes, with their attributes declared for mypy.

SymPy ships no types, and mypy accepts any attribute on a subclass of an untyped class. Public
classes derive from these names instead, which at run time are SymPy's own classes. Other type
checkers read SymPy's source, so only mypy sees the declarations.
"""

from typing import Any

MYPY = False

if MYPY:
    _own: Any = None  # SymPy's own attribute, of whatever type

    class TypedPrintable:
        _repr_latex_ = _own

    # fmt: off
    class TypedBasic(TypedPrintable):
        args: tuple[Any, ...]
        as_content_primitive = as_dummy = assumptions0 = atoms = canonical_variables = _own
        class_key = compare = copy = could_extract_minus_sign = count = count_ops = _own
        default_assumptions = doit = dummy_eq = expr_free_symbols = find = free_symbols = _own
        fromiter = func = has = has_free = has_xfree = is_Add = is_AlgebraicNumber = is_Atom = _own
        is_Boolean = is_Derivative = is_Dummy = is_Equality = is_Float = is_Function = _own
        is_Indexed = is_Integer = is_MatAdd = is_MatMul = is_Matrix = is_Mul = is_Not = _own
        is_Number = is_NumberSymbol = is_Order = is_Piecewise = is_Point = is_Poly = is_Pow = _own
        is_Rational = is_Relational = is_Symbol = is_Vector = is_Wild = is_algebraic = _own
        is_antihermitian = is_commutative = is_comparable = is_complex = is_composite = _own
        is_even = is_extended_negative = is_extended_nonnegative = is_extended_nonpositive = _own
        is_extended_nonzero = is_extended_positive = is_extended_real = is_finite = _own
        is_hermitian = is_hypergeometric = is_imaginary = is_infinite = is_integer = _own
        is_irrational = is_negative = is_noninteger = is_nonnegative = is_nonpositive = _own
        is_nonzero = is_number = is_odd = is_polar = is_positive = is_prime = is_rational = _own
        is_real = is_same = is_symbol = is_transcendental = is_zero = kind = match = matches = _own
        rcall = refine = replace = rewrite = simplify = sort_key = subs = xreplace = _own

    class TypedExpr(TypedBasic):
        __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = _own
        __rtruediv__ = __pow__ = __rpow__ = __neg__ = __pos__ = __abs__ = __lt__ = __le__ = _own
        __gt__ = __ge__ = adjoint = apart = args_cnc = as_base_exp = as_coeff_Add = _own
        as_coeff_Mul = as_coeff_add = as_coeff_exponent = as_coeff_mul = as_coefficient = _own
        as_coefficients_dict = as_expr = as_independent = as_leading_term = as_numer_denom = _own
        as_ordered_factors = as_ordered_terms = as_poly = as_powers_dict = as_real_imag = _own
        as_terms = aseries = cancel = coeff = collect = combsimp = conjugate = diff = dir = _own
        equals = evalf = expand = extract_additively = extract_branch_factor = _own
        extract_multiplicatively = factor = fourier_series = fps = gammasimp = getO = getn = _own
        integrate = invert = is_algebraic_expr = is_constant = is_meromorphic = is_polynomial = _own
        is_rational_function = is_scalar = leadterm = limit = lseries = n = normal = nseries = _own
        nsimplify = powsimp = primitive = radsimp = ratsimp = removeO = round = separate = _own
        series = taylor_term = together = transpose = trigsimp = _own
    # fmt: on

else:
    from sympy import Basic as TypedBasic
    from sympy import Expr as TypedExpr

    from .sympy_internals import Printable as TypedPrintable

__all__ = ["TypedBasic", "TypedExpr", "TypedPrintable"]
