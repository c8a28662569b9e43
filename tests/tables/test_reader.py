"""A file as people save it gives the clean file's table, or a message that names the cause."""

import datetime as dt
import io
import zipfile

import pandas as pd
import pytest

from helpers.errors import InputError
from helpers.tables import Column, Schema, read_table
from tests.tables.files import lines, workbook

SCHEMA = Schema(
    [
        Column("name", ["название"], kind="text", required=False, blank_ok=True),
        Column("capacity_mw", ["rating", "мощность"], unit="MW", low=0),
        Column("outage_rate", ["вероятность отказа"], unit="share", low=0, high=1),
    ]
)
CLEAN = "name,capacity_mw,outage_rate\nБлок 1,1200.5,0.05\nB,25,0.007\n"
RUSSIAN = "Название;Мощность, МВт;Вероятность отказа\nБлок 1;1 200,5;0,05\nB;25;0,007\n"
EXPECTED = {"name": ["Блок 1", "B"], "capacity_mw": [1200.5, 25], "outage_rate": [0.05, 0.007]}
HEAD, ONE, TWO = CLEAN.splitlines()


ROWS = [HEAD.split(","), ["Блок 1", 1200.5, 0.05], ["B", 25, 0.007]]


@pytest.fixture
def read(tmp_path):
    def read(content, options="", schema=SCHEMA):
        path = tmp_path / "units.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(f"{path}{options}", schema)

    return read


FORMS = {
    "clean": CLEAN,
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251")},
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "sep line": "sep=;\r\n" + CLEAN.replace(",", ";"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "russian excel": RUSSIAN.replace("\n", "\r\n").encode("cp1251"),
    "no-break spaces": RUSSIAN.replace("1 200", "1\u00a0200"),
    "thin spaces": RUSSIAN.replace("1 200", "1\u202f200"),
    "commas between thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "points between thousands": RUSSIAN.replace("1 200", "1.200"),
    "quoted decimal commas": lines(HEAD, 'Блок 1,"1200,5","0,05"', 'B,25,"0,007"'),
    "percent signs": lines(HEAD, "Блок 1,1200.5,5%", "B,25,0.7 %"),
    "percent in header": lines("name,capacity_mw,Outage rate (%)", "Блок 1,1200.5,5", "B,25,0.7"),
    "kilowatts": lines("name,Capacity [kW],outage_rate", "Блок 1,1200500,0.05", "B,25000,0.007"),
    "header case and spaces": lines(" NAME , Capacity (MW) ,Outage  Rate", ONE, TWO),
    "synonym": lines("name,Rating,outage_rate", ONE, TWO),
    "extra columns": lines(f"no,{HEAD},site,", f"1,{ONE},x,", f"2,{TWO},y,"),
    "titles": lines("Capacity", "As of May, 2025; draft", "", HEAD, ONE, TWO),
    "units row": lines("name,capacity,outage rate", ",MW,%", "Блок 1,1200.5,5", "B,25,0.7"),
    "empty rows": lines("", HEAD, "", ONE, ",,", TWO, " ", ""),
    "total": lines(HEAD, ONE, TWO, "Total,1225.5,"),
    "russian total": RUSSIAN + "Итого по станции:;1 225,5;\n",
    "subtotal after a serial number": lines(f"no,{HEAD}", f"1,{ONE}", "2,Subtotal,1,", f"3,{TWO}"),
    "units row of dashes": lines(HEAD, ",-,-", ONE, TWO),
    "footnote": lines(HEAD, ONE, TWO, "", "Source: the plant's own records"),
    "header again": lines(HEAD, ONE, HEAD, TWO),
    "xlsx": workbook(Units=ROWS),
    "xlsx with a cover sheet": workbook(Cover=[["Report"]], Units=[["Fleet"], [], *ROWS]),
    "xlsx percent format": workbook([("C2", "0%"), ("C3", "0.0%")], Units=ROWS),
    "xlsx numbers as text": workbook(Units=[r.split(";") for r in RUSSIAN.splitlines()]),
    "xlsx total": workbook(Units=[*ROWS, ["Всего", "=SUM(B2:B3)"]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_table(read, form):
    assert read(FORMS[form]).frame.to_dict("list") == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"), [("Müller é", "cp1252"), ("Größe", "cp1252"), ("ТЭЦ-2", "cp1251")]
)
def test_one_word_settles_the_code_page(read, name, encoding):
    table = read(lines(HEAD, f"{name},1,0.1").encode(encoding))
    assert table.frame["name"].tolist() == [name]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (workbook(Old=ROWS[:2], New=ROWS), "::sheet=new"),
        (lines("name,Pnom,q", ONE, TWO), "::capacity_mw=Pnom::outage_rate=q"),
        (lines(f"{HEAD},rating", f"{ONE},7", f"{TWO},8"), "::capacity_mw=capacity_mw"),
        (CLEAN.encode("koi8-r"), "::encoding=koi8-r"),
    ],
    ids=["sheet", "mapping", "choice", "encoding"],
)
def test_an_option_settles_what_the_file_cannot(read, content, options):
    assert read(content, options).frame.to_dict("list") == EXPECTED


@pytest.mark.parametrize(
    ("rows", "options", "capacity"),
    [
        (["a;1,234;0,05"], "", 1.234),
        (["a;1,234;0.05"], "", 1234),
        (["a;1,234;0"], "::decimal=comma", 1.234),
        (["a;1,234;0"], "::decimal=point", 1234),
        (["a;1,234;0", "b;12,5;0"], "", 1.234),
        (["a;1.234;0.5"], "", 1.234),
        (["a;1.234;0,5", "b;2.000,5;0"], "", 1234),
    ],
)
def test_the_rest_of_the_table_settles_the_decimal_mark(read, rows, options, capacity):
    table = read(lines(HEAD.replace(",", ";"), *rows), options)
    assert table.frame["capacity_mw"].iloc[0] == capacity


def test_a_comma_in_a_single_column_is_a_decimal_mark(read):
    table = read("load\n1530,5\n12\n", schema=Schema([Column("load")]))
    assert table.frame["load"].tolist() == [1530.5, 12]


REFUSALS = [
    (lines(HEAD, 'a,"1,234",0'), "units.csv, row 2, capacity_mw: 1,234 could be 1234 or 1.234"),
    (lines(HEAD.replace(",", ";"), "a;1.234;0,5"), "row 2, capacity_mw: 1.234 could be"),
    (lines(f"{HEAD},rating", f"{ONE},3"), '"capacity_mw" and "rating" could both be'),
    (lines(HEAD, ONE, "", "b,,0.1"), "units.csv, row 4, capacity_mw: the cell is empty"),
    *(
        (lines(HEAD, ONE, f"b,{cell},0.1"), f'row 3, capacity_mw: "{cell}" is not a number')
        for cell in ("NaN", "inf", "-Infinity", "#N/A", "1e999", "1_0", "1 2", "0x10")
    ),
    (workbook(U=[ROWS[0], ["a", "#N/A", 0.1]]), 'row 2, capacity_mw: "#N/A" is not a number'),
    (lines(HEAD, "a,5,12"), "row 2, outage_rate: 12 is not between 0 and 1. For a percentage"),
    (lines(HEAD, "a,-5,0.1"), "row 2, capacity_mw: -5 is less than 0"),
    (lines(HEAD, "a,5%,0.1"), "row 2, capacity_mw: a percentage is not expected"),
    (lines(HEAD, "a,12,5,0,1"), "row 2: there are 5 cells under a header of 3"),
    (lines(f"{HEAD},note", f'{ONE},"open', f"{TWO},x"), "row 2: a quotation mark is never closed"),
    (lines("name,capacity (kVA),outage_rate", ONE), '"kva", which we cannot convert to MW'),
    (CLEAN.encode() + b"\xff,1,0\n", "row 4: this is not UTF-8"),
    (workbook(A=ROWS, B=ROWS), 'the sheets "A" and "B" each hold such a table'),
    (workbook(A=ROWS)[:900], "is damaged"),
    (b"\xd0\xcf\x11\xe0" + bytes(100), "is damaged"),
    (lines(HEAD), "no rows below it"),
    ("", "the file is empty"),
]


@pytest.mark.parametrize(("content", "message"), REFUSALS, ids=[m for _, m in REFUSALS])
def test_a_refusal_names_the_place_and_the_cause(read, content, message):
    with pytest.raises(InputError) as error:
        read(content)
    assert message in str(error.value)


def test_a_name_that_only_starts_like_a_total_is_data(read):
    table = read(lines(HEAD, ONE, "Total Energies 2,7,0.1", "Summit,1,0.1"))
    assert table.frame["name"].tolist() == ["Блок 1", "Total Energies 2", "Summit"]


def test_the_account_tells_of_every_row_and_column_left_out(read):
    table = read(lines("Fleet", f"{HEAD},site", f"{ONE},x", "", f"{TWO},y", "Total,1225.5,,"))
    assert table.frame.index.tolist() == [3, 5]
    assert table.explained == (
        "UTF-8 text, separated by commas. Header in row 2 under a title, then 2 rows of data. "
        'Columns not used: "site". Left out as empty: row 4. Left out as totals: row 6.'
    )


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-25 14:00",
        "2024-03-25T14:00:00+03:00",
        "25.03.2024 14:00",
        "25.03.24 14:00",
        "25/03/2024 14:00",
        "3/25/2024 2:00 PM",
        "2024/03/25 14:00",
        "25 Mar 2024 14:00",
        "March 25, 2024 14:00",
        "25 марта 2024 г. 14:00",
        "45376.58333",
        dt.datetime(2024, 3, 25, 13, 59, 59, 999_000),
    ],
)
def test_dates_are_read_in_their_usual_spellings(read, cell):
    table = read(workbook(S=[["time"], [cell]]), schema=Schema([Column("time", kind="time")]))
    assert table.frame["time"].tolist() == [pd.Timestamp("2024-03-25 14:00")]


def test_a_date_that_reads_two_ways_needs_the_option(read):
    schema = Schema([Column("run", kind="year")])
    with pytest.raises(InputError, match=r"row 2, run: .* the day may come first"):
        read("run\n01/02/2023\n", schema=schema)
    years = [read("run\n01/02/2023\n2020\n", f"::dates={o}", schema) for o in ("dmy", "mdy")]
    assert [t.frame["run"].tolist() for t in years] == [[2023 + d / 365, 2020] for d in (31, 1)]


def test_a_workbook_cell_is_read_as_it_is_shown(read):
    schema = Schema([Column("wagon", kind="text"), Column("depth_pct", unit="%")])
    book = workbook([("A2", "00000"), ("B2", "0%")], S=[["wagon", "depth_pct"], [123, 0.29]])
    assert read(book, schema=schema).frame.to_numpy().tolist() == [["00123", 29]]


def test_rows_past_the_limit_are_refused(read):
    schema = Schema([Column("x")], max_rows=3)
    assert len(read("x\n1\n1\n1\n", schema=schema).frame) == 3
    with pytest.raises(InputError, match="more than the limit of 3 rows"):
        read("x\n1\n1\n1\n1\n", schema=schema)


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened(read, monkeypatch):
    monkeypatch.setattr("helpers.tables.formats.detect.MAX_UNPACKED_BYTES", 10**6)
    buffer = io.BytesIO(workbook(S=ROWS))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2 * 10**6))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(buffer.getvalue())
