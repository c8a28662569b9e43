import pytest

from helpers.errors import InputError
from helpers.notebook.parameters import parse_cell, resolve
from helpers.pipeline.run.parameter_files import read_parameter_file

PARAMETERS = parse_cell(
    """
# The load, where x = y. Unit: MW.
# Range: (0, 1e3].
load_mw: float = 440
# Range: [1, 10].
years: int = 3
# Unit: %.
bin_pct: float = 4
share: float | None = None
flag: bool = True
# Choices: film, bitumen.
coating: str = "film"
# Length: 2 to 3. Range: [0, inf).
areas: list[float] = [1, 2]
# Table: units.csv.
units: str | None = None
"""
)


def test_the_comment_gives_meaning_unit_and_range_even_with_an_equals_sign():
    load = PARAMETERS["load_mw"]
    assert (load.meaning, load.unit, load.range) == ("The load, where x = y.", "MW", "(0, 1e3]")


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("load_mw", "1e-5", 0.00001),
        ("load_mw", "0,5", 0.5),
        ("load_mw", "1000", 1000.0),
        ("years", "1e1", 10),
        ("share", "0.7%", 0.007),
        ("bin_pct", "5%", 5.0),
        ("share", "none", None),
        ("flag", "false", False),
        ("coating", "Bitumen", "bitumen"),
        ("areas", "[5e7, 1.25e8]", [5e7, 1.25e8]),
        ("areas", "1,2,3", [1.0, 2.0, 3.0]),
        ("areas", "[0,95; 0,99]", [0.95, 0.99]),
        ("areas", "[0,95, 0,99]", [0.95, 0.99]),
    ],
)
def test_text_becomes_the_declared_type(name, given, value):
    assert repr(resolve(PARAMETERS, {name: given})[name]) == repr(value)


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("load", "1", 'Did you mean "load_mw"'),
        ("load_mw", "0", "0 is outside the range (0, 1e3] MW"),
        ("load_mw", "nan", "not a number"),
        ("load_mw", "none", "not a number"),
        ("load_mw", "1,234", "could be 1234 or 1.234"),
        ("load_mw", "__import__('os')", "not a number"),
        ("years", "2.5", "not a whole number"),
        ("flag", "maybe", "neither true nor false"),
        ("coating", "paint", "not one of film, bitumen"),
        ("areas", "[1]", "2 to 3 values are needed, not 1"),
        ("areas", "[1, -1]", "outside the range"),
        ("units", "absent.csv", "no such file"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(name, given, message):
    with pytest.raises(InputError) as error:
        resolve(PARAMETERS, {name: given})
    assert message in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_a_parameter_file_is_read_as_people_save_it(tmp_path, encoding):
    (tmp_path / "парк.csv").touch()
    text = "# Опыт\r\nload_mw:\t1e-5\r\nshare: 0,05\r\nflag: no\r\nareas: [0,5, 0,7]\r\n"
    (tmp_path / "p.yaml").write_bytes(f"{text}units: парк.csv\r\n".encode(encoding))
    assert resolve(PARAMETERS, read_parameter_file(tmp_path / "p.yaml"), tmp_path) == {
        "load_mw": 0.00001,
        "share": 0.05,
        "flag": False,
        "areas": [0.5, 0.7],
        "units": str(tmp_path / "парк.csv"),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "p.yaml, line 2: a is set twice"),
        ("a = 1", 'should read "name: value"'),
        ("a: 1\nb: [1", "p.yaml, line 2"),
        ("a: {b: 1}", "line 1: expected a name, and a value"),
        ("a: &x [*x]", "line 1: expected a name, and a value"),
    ],
)
def test_a_bad_parameter_file_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "p.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_parameter_file(tmp_path / "p.yaml")
