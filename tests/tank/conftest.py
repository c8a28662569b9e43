import pytest

from tests.support import read_inputs, report


@pytest.fixture(scope="session")
def default_report(tmp_path_factory):
    return report("tank", tmp_path_factory.mktemp("tank"), "--format", "html")


@pytest.fixture
def given(tmp_path):
    """What the inputs make of these parameters. A table is given as its text."""

    def make(**values):
        for name in {"history", "thicknesses", "tanks"} & {*values}:
            path = tmp_path / f"{name}.csv"
            path.write_text(values[name], encoding="utf-8")
            values[name] = str(path)
        return read_inputs("tank", **values)

    return make
