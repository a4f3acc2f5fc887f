import pytest

from edmbench import EdmbenchError
from edmbench.registry import Entry, Registry


def entry(name, module):
    def function(argument):
        return module

    function.__name__, function.__module__ = name, module
    return Entry(function)


@pytest.fixture
def registry():
    return Registry("solver", "edmbench.solvers", reserved="mle")


@pytest.mark.parametrize("order", [1, -1])
def test_a_plug_in_keeps_a_name_that_the_package_takes_later(registry, order):
    for module in ["mine", "edmbench.solvers.stress"][::order]:
        registry.add(entry("stress", module))
    assert registry.get("stress").module == "mine"


def test_a_reserved_name_and_another_plug_ins_are_refused(registry):
    registry.add(entry("quick", "mine"))
    for name in ("mle", "quick"):
        with pytest.raises(EdmbenchError, match=f"there is a solver {name} already; rename"):
            registry.add(entry(name, "yours"))
