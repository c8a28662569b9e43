import pytest

from tests.support import read_inputs


@pytest.fixture(scope="session")
def example():
    """The paper's example: Table 1, with the default parameters."""
    return read_inputs("bogie").batch
