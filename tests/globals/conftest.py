import pytest


@pytest.fixture(scope="session", params=["pyfz", "gecode", "chuffed"])
def solver(request, minizinc):
    """Each solver that works with this MiniZinc."""
    name = request.param
    if name != "pyfz" and minizinc("var 1..2: x;\n", solver=name).returncode != 0:
        pytest.skip(f"{name} is not installed")
    return name
