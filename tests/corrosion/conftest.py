import pytest

from helpers.corrosion.model import refits
from helpers.corrosion.model.outlook import Outlook
from tests.support import read_inputs


@pytest.fixture(scope="session")
def cases():
    """Lines A and B, with the default parameters."""
    return read_inputs("corrosion")[0]


@pytest.fixture(scope="session")
def fits(cases):
    return refits.fit_runs(cases)


@pytest.fixture(scope="session")
def outlooks(cases):
    return [Outlook.of(case) for case in cases]
