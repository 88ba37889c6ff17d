"""Every public name and method has a NumPy-style docstring with an example that runs."""

import doctest
import inspect
from functools import cached_property

import pytest
import sympy

import shufflealg
import shufflealg.paper


def documented_objects():
    modules = [shufflealg, shufflealg.paper, *filter(inspect.ismodule, _exports(shufflealg))]
    seen = set()
    for module in modules:
        for name in module.__all__:
            value = getattr(module, name)
            if not isinstance(value, sympy.Symbol) and not inspect.ismodule(value):
                yield name, value
            for member, own in _members(value) if inspect.isclass(value) else ():
                if id(own) not in seen:
                    seen.add(id(own))
                    yield f"{name}.{member}", own


def _exports(module):
    return [getattr(module, name) for name in module.__all__]


def _members(kind):
    """Our own methods and properties. Those that override SymPy's keep SymPy's meaning."""
    foreign = [base for base in kind.__mro__ if not base.__module__.startswith("shufflealg")]
    for name in dir(kind):
        if name[0] == "_" or any(hasattr(base, name) for base in foreign):
            continue
        own = inspect.getattr_static(kind, name)
        if isinstance(own, staticmethod | classmethod):
            own = own.__func__
        if inspect.isfunction(own) or isinstance(own, property | cached_property):
            inherited = [vars(base).get(name) for base in kind.__mro__ if name in vars(base)]
            yield name, own if own.__doc__ else inherited[-1]


OBJECTS = dict(documented_objects())


@pytest.mark.parametrize("name", OBJECTS)
def test_the_docstring_is_whole_and_its_example_runs(name):
    value = OBJECTS[name]
    text = inspect.cleandoc(value.__doc__ or "")
    assert "\nExamples\n--------\n" in text
    if inspect.isfunction(value):
        described = text.partition("\nParameters\n----------\n")[2]
        arguments = set(inspect.signature(value).parameters) - {"self", "cls"}
        assert [argument for argument in arguments if argument not in described] == []
    names = {n: getattr(m, n) for m in (shufflealg, shufflealg.paper) for n in m.__all__}
    if "." not in name and name not in names:
        names[name] = value
    example = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    failed, tried = doctest.DocTestRunner(optionflags=flags).run(example)
    assert (failed, bool(tried)) == (0, True)
