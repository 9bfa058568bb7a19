import pytest
from exploring import explorer


@pytest.fixture(scope="session")
def address():
    with explorer() as (_, printed):
        yield printed
