import pytest

from evapsim.solver import solve


@pytest.fixture
def no_iterations(monkeypatch):
    """The solver gets its first guess and no more."""
    solve_system = solve.solve_system

    def once(try_out, guess, bounds, largest_move, limits, *others):
        return solve_system(try_out, guess, bounds, largest_move, limits._replace(iterations=1), *others)

    monkeypatch.setattr(solve, "solve_system", once)
