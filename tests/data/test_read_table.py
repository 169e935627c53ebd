"""Each way of saving a table gives the clean table, or a message that says how to settle it."""

import io
import re
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from blr_helpers import read_table
from blr_helpers.data.reading import limits
from blr_helpers.data.reading.layout import SAMPLE_ROWS

CLEAN = """\
day,site,temp,price
2024-01-02,Zürich,-3.25,1234.5
2024-02-13,Genève,4.5,18.75
2024-03-04,Bern,,20450.25
2024-04-25,Zürich,12.5,1450000
"""
TABLE = pd.DataFrame(
    {
        "day": pd.to_datetime(["2024-01-02", "2024-02-13", "2024-03-04", "2024-04-25"]),
        "site": ["Zürich", "Genève", "Bern", "Zürich"],
        "temp": [-3.25, 4.5, np.nan, 12.5],
        "price": [1234.5, 18.75, 20450.25, 1450000],
    }
)
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(text, **options):
    return read_table(text if isinstance(text, bytes) else text.encode(), **options)


def columns(text, **options):
    return read(text, **options).to_dict("list")


def dated(layout):
    return re.sub(r"\d{4}-\d\d-\d\d", lambda day: f"{pd.Timestamp(day[0]):{layout}}", CLEAN)


def with_prices(sep, *written):
    lines = (CLEAN if sep == "," else GERMAN).splitlines()
    rows = [line.rpartition(sep)[0] + sep + p for line, p in zip(lines[1:], written, strict=True)]
    return "\n".join([lines[0], *rows])


SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "Western code page": CLEAN.encode("cp1252"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "separate accents": CLEAN.replace("ü", "u\u0308", 1),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    **{f"sep {sep!r}": CLEAN.replace(",", sep) for sep in (";", "\t", "|", ", ", " ; ")},
    "spaces": CLEAN.replace(",,", ",NA,").replace(",", "   "),
    "no-break spaces": CLEAN.replace(",,", ",NA,").replace(",", "\xa0"),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below the header": f"{HEADER}\n" + BODY.replace("\n", ",\n"),
    "decimal commas": GERMAN,
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "thousands commas": with_prices(",", '"1,234.5"', "18.75", '"20,450.25"', '"1,450,000"'),
    "lakhs": with_prices(",", '"1,234.5"', "18.75", '"20,450.25"', '"14,50,000"'),
    "thousands points": with_prices(";", "1.234,5", "18,75", "20.450,25", "1.450.000"),
    "thousands spaces": with_prices(";", "1\xa0234,5", "18,75", "20\u202f450,25", "1 450 000"),
    "thousands apostrophes": with_prices(",", "1'234.5", "18.75", "20’450.25", "1'450'000"),
    "currency": with_prices(",", "$1234.5", "$18.75", "$20450.25", "$1450000"),
    "units": with_prices(";", "1234,5 €", "18,75 €", "20450,25 €", "1450000 €"),
    **{f"minus {m}": CLEAN.replace("-3.25", m) for m in ("−3.25", "(3.25)", "3.25-", "-325E-2")},
    **{f"missing {m}": CLEAN.replace(",,", f",{m},") for m in ("NA", "n/a", "#N/A", "-", "Null")},
    **{f"date {d}": dated(d) for d in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y/%m/%d", "%d %B %Y")},
    "title": f"Weather, and prices\n\n{CLEAN}",
    "padded title": f"Weather,,,\nRows,4,,\n,,,\n{CLEAN}",
    "title with commas over semicolons": f"Prices, 2024, raw\nBy us, too\n{GERMAN}",
    "comments": f'# a "remark, or, two, or three\n{HEADER}\n# 1,2,3,4\n{BODY}',
    "commented header": f"# {CLEAN}",
    "groups above": f"Where,,What,\n{CLEAN}",
    "units below": f"{HEADER}\n,,°C,-\n{BODY}",
    "dashes below": f"{HEADER}\n-,-,-,-\n{BODY}",
    "blank rows": CLEAN.replace("\n", "\n\n  \n,,,\n"),
    "total": f"{CLEAN}Total,,13.75,1471703.5\n",
    "footer": f"{CLEAN}\nSource: the office\n",
    "padded footer": f"{CLEAN}Source: the office,,,\n",
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("name", SAME)
def test_it_gives_the_clean_table(name):
    assert_frame_equal(read(SAME[name]), TABLE)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("Western code page", "'Zürich'"),
        ("title", "Skipped 1 line above"),
        ("units below", "looks like units"),
        ("total", "Skipped row 6"),
        ("footer", "Source: the office"),
        ("currency", "is in $"),
        ("date %d.%m.%y", "two-digit years"),
    ],
)
def test_what_it_skips_or_assumes_is_said(name, said, caplog):
    read(CLEAN)
    assert not caplog.text
    read(SAME[name])
    assert said in caplog.text


APRIL, MARCH = pd.Timestamp("2020-04-03"), pd.Timestamp("2020-03-04")


@pytest.mark.parametrize(
    ("text", "argument", "answers"),
    [
        ('x,y\n"1,234",1\n"2,500",2', "decimal", {".": 1234, ",": 1.234}),
        ("x;y\n1,234;1\n2,500;2", "decimal", {".": 1234, ",": 1.234}),
        ("x;y\n1.234;1\n2.500;2", "decimal", {".": 1.234, ",": 1234}),
        ("x\ty\n1.234\t1\n980\t2", "decimal", {".": 1.234, ",": 1234}),
        ('x,y,z\n"1,234",1,\n"2,500",2,3', "decimal", {".": 1234, ",": 1.234}),
        ("x;y;z\n1,234;1.5;1,5\n2,500;2.5;2,5", "decimal", {}),
        ("x,y\n03/04/2020,1\n05/06/2020,2", "dayfirst", {True: APRIL, False: MARCH}),
        ("x,y\nМосква,1\nТверь,2".encode("cp1251"), "encoding", {"cp1251": "Москва"}),
        ("x,y\n北京,1\n上海,2".encode("gbk"), "encoding", {"gbk": "北京"}),
        ("x,y\nŁódź,1\nKraków,2".encode("cp1250"), "encoding", {"cp1250": "Łódź"}),
        ("land,2019,2020\nPeru,1,2\nMali,3,4", "header_row", {1: "Peru", None: "land"}),
        ("0,1\n5.5,2\n6.5,4", "header_row", {1: 5.5, None: 0}),
        ("x\n1,5\n2,5", "sep", {";": 1.5, ",": 1}),
    ],
)
def test_ambiguity_names_the_argument_that_settles_it(text, argument, answers):
    with pytest.raises(ValueError, match=f"{argument}="):
        read(text)
    for answer, first in answers.items():
        assert read(text, **{argument: answer}).iloc[0, 0] == first


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.5,2\n2.5,4", {"column 1": [1.5, 2.5], "column 2": [2, 4]}),
        ("1,5;2\n2,5;4", {"column 1": [1.5, 2.5], "column 2": [2, 4]}),
        ("1,5 2,5\n3,5 4,5", {"column 1": [1.5, 3.5], "column 2": [2.5, 4.5]}),
        ("# x y\n1e0 2\n3 4", {"x": [1, 3], "y": [2, 4]}),
        ("#,# of rooms\n1,2\n2,4", {"#": [1, 2], "# of rooms": [2, 4]}),
        ("x,y\n1.234,1\n980,2", {"x": [1.234, 980], "y": [1, 2]}),
        ("x\ty\n1.234\t1\n2.500\t2", {"x": [1.234, 2.5], "y": [1, 2]}),
        ("x;y\n1.234;0,5\n980;2", {"x": [1234, 980], "y": [0.5, 2]}),
        ("x,y\na;b,1\nc;d,2", {"x": ["a;b", "c;d"], "y": [1, 2]}),
        ("x\t\ty\n1\t2\n3\t\t\t4", {"x": [1, 3], "y": [2, 4]}),
        ('x y\n"New York" 1\nRome 2', {"x": ["New York", "Rome"], "y": [1, 2]}),
        ('x,y\n"two\nlines",1\n5" nail,2', {"x": ["two lines", '5" nail'], "y": [1, 2]}),
        ("x,x,\n1,2,3\n4,5,6", {"x": [1, 4], "x (2)": [2, 5], "column 3": [3, 6]}),
        (",x\n0,5\n1,7", {"column 1": [0, 1], "x": [5, 7]}),
        ("Rig,B\nRuns,2\n\nx,y\n1,2\n3,4", {"x": [1, 3], "y": [2, 4]}),
        ("x,y\nNone,1\nhigh,2", {"x": ["None", "high"], "y": [1, 2]}),
        ("x,y\nNA,1\nZA,2", {"x": ["NA", "ZA"], "y": [1, 2]}),
        ("x,y\n+,1\n-,2", {"x": ["+", "-"], "y": [1, 2]}),
        ("x,y\n1st,1\n2nd,2\n3rd,3", {"x": ["1st", "2nd", "3rd"], "y": [1, 2, 3]}),
        ("x,y\nTrue,1\nFalse,2", {"x": ["True", "False"], "y": [1, 2]}),
        ("x,y\ngood,9\nbad,1\naverage,4", {"x": ["good", "bad", "average"], "y": [9, 1, 4]}),
        ("x,y\ngood,9\nbad,1\naverage,5", {"x": ["good", "bad"], "y": [9, 1]}),
        ("x,y\na,1\nb,2\nc,6\n\nMean,3\nSD,2.65\nn,3", {"x": ["a", "b", "c"], "y": [1, 2, 6]}),
        ("x,y\n1,1\n2,2\n3,6\nmedian,2\nmax,6", {"x": [1, 2, 3], "y": [1, 2, 6]}),
        ("x,y\nAnn,6\nBo,2\nMax,6", {"x": ["Ann", "Bo", "Max"], "y": [6, 2, 6]}),
        ("x,y\nAnn,1\nBo,2\nMax,6\nTotal,9", {"x": ["Ann", "Bo", "Max"], "y": [1, 2, 6]}),
        ("x,y\nNO,1\nDK,2\nSE,6", {"x": ["NO", "DK", "SE"], "y": [1, 2, 6]}),
        ("x,y\n2009-10,1\n2010-11,2", {"x": ["2009-10", "2010-11"], "y": [1, 2]}),
        ("x,y\n2D3,1.0D3\n2D4,2.5D-1", {"x": ["2D3", "2D4"], "y": [1000, 0.25]}),
        ('x,y\n"Friday, April 3, 2020",1\nWed 4 Mar 2020,2', {"x": [APRIL, MARCH], "y": [1, 2]}),
        ("My lab data\nx y z\n1 2 3\n4 5 6", {"x": [1, 4], "y": [2, 5], "z": [3, 6]}),
        ("x,y\nlost,lost\n1,2\n3,4", {"x": [1, 3], "y": [2, 4]}),
        ("time,drop\ns,cm\n1,2\n3,4", {"time": [1, 3], "drop": [2, 4]}),
        ("| x | y |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |", {"x": [1, 3], "y": [2, 4]}),
        ("x,y\nred,up\nblue,down", {"x": ["red", "blue"], "y": ["up", "down"]}),
    ],
)
def test_awkward_tables(text, expected):
    assert columns(text) == expected


def test_the_row_names_that_r_writes_get_a_column():
    table = read('"x" "y"\n' + "".join(f'"{k}" {k / 2} {k * k}\n' for k in range(1, 7)))
    assert (list(table), table.y.iloc[-1]) == (["column 1", "x", "y"], 36)


def test_a_row_of_missing_values_is_not_a_blank_row():
    assert len(read("x,y\n" + "1,2.5\nNA,NA\n,\n" * SAMPLE_ROWS)) == 2 * SAMPLE_ROWS


def test_times_and_zones():
    table = read("t,y\n2024-01-02T10:30:00+02:00,1\n1/13/2024 2:15 PM,2\nMar 2024,3")
    assert list(map(str, table.t)) == [
        "2024-01-02 08:30:00",
        "2024-01-13 14:15:00",
        "2024-03-01 00:00:00",
    ]


@pytest.mark.parametrize("before", [3, SAMPLE_ROWS + 50])
@pytest.mark.parametrize(
    ("line", "said"),
    [
        *((f"1,{bad}", f", column 'y': '{bad}' is not") for bad in ("4.S", "inf", "<5", "10²")),
        ("1,3 kg", ", column 'y': '3 kg' is not"),
        ('1,"2,5"', ", column 'y': '2,5' is not a number with decimal"),
        ("u,v", ", column '[xy]': '[uv]' is not"),
        ("1", ".*has 1 cell where the table has 2"),
        ("1,2,5", ".*has 3 cells where the table has 2"),
        ('1,"2', ".*quotation mark"),
    ],
)
def test_a_bad_row_is_named_as_a_spreadsheet_would_number_it(line, said, before):
    text = "Title\n\nx,y\n" + "1,2.5\n" * before + f"\n{line}\n" + "3,4.5\n" * 4
    with pytest.raises(ValueError, match=f"row {before + 5}{said}"):
        read(text)


def test_a_bad_cell_in_the_first_row_is_not_taken_for_a_header():
    with pytest.raises(ValueError, match="row 2, column 'y': 'oops'"):
        read("x,y\na,oops\nb,2\nc,3\nd,4")


def test_a_bad_cell_after_a_blank_row_is_not_taken_for_a_header():
    with pytest.raises(ValueError, match="row 4, column 'y': 'oops'"):
        read("x,y\na,1\n\nb,oops\nc,3\nd,4")


def test_an_impossible_date_is_a_bad_cell():
    with pytest.raises(ValueError, match="row 3, column 'day': '2024-13-02' is not a date"):
        read(CLEAN.replace("2024-02-13", "2024-13-02"))


def test_late_rows_have_a_say_in_the_decimal_mark():
    opening = "x;y\n" + "1;2\n" * (SAMPLE_ROWS + 50)
    assert read(opening + "1;2,5").y.iloc[-1] == 2.5
    with pytest.raises(ValueError, match="decimal="):
        read(opening + "1;2.500")


@pytest.mark.parametrize("code", ["-99,9", -99.9])
def test_a_missing_code_may_have_either_decimal_mark(code):
    assert read("x;y\n1,5;-99,9\n2,5;3,1", missing=[code]).y.isna().tolist() == [True, False]


def test_missing_and_categories_settle_a_bad_cell(caplog):
    text = "rooms,y\n1,-999\n2,5\n4+,6\n2,7"
    assert read(text, missing=["4+", -999]).isna().sum().tolist() == [1, 1]
    assert list(read(text, categories="rooms").rooms.cat.categories) == ["1", "2", "4+"]
    assert "missing=[-999]" in caplog.text
    with pytest.raises(ValueError, match="did you mean 'rooms'"):
        read(text, categories=["Room"])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x,y\nwet,1\nWet,2", "both 'Wet' and 'wet'"),
        ("date,y\n45293,1\n45335,2", "look like dates"),
        ("x,y\n2 kg,1\n500 g,2", "mixes the endings"),
        ("x;y\n1.234;0,5\n980;2", "'1.234' was read as thousands"),
        ("1,2\n3,4", "header_row=1"),
        ("date,y\n20240131,1\n20240201,2", "look like dates"),
        ("x,y\n<0.1,1\n<0.1,2\n<0.1,3\n0.4,4\n0.7,5", "mixes numbers"),
        ("x,y\nTotal,3\na,1\nb,2", "a row labelled 'Total'"),
        ("x,y\na,1\nb,2\nmean,7", "a row labelled 'mean'"),
        ("sown,y\n44999,1\n45018,2", "look like dates"),
        ("x,y\nJan-24,1\nFeb-24,2", "does not give a whole year"),
        ("x,y\n1,3\n2,5\n4,1\n7,9", "sum of the rows above"),
    ],
)
def test_doubts_are_said(text, said, caplog):
    read(text)
    assert said in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("", {}, "empty"),
        ("x,y\n", {}, "no rows"),
        ("x,y\n1,5,2,5\n3,5,4,5", {}, "has 2 names, but the rows below have 4"),
        ("body mass age\n1 2\n3 4", {}, "has 3 names"),
        (b"\xd0\xcf\x11\xe0\xa1", {}, r"\.xls"),
        (b"PK\x03\x04 cut short", {}, "not an .xlsx"),
        (bytes(range(256)), {}, "not a text file"),
        ('[{"x": 1}]', {}, "JSON"),
        (CLEAN.encode().replace("è".encode(), b"\xe8"), {}, "mixes two encodings"),
        (CLEAN, {"encoding": "ascii"}, "line 2 is not valid ascii"),
        (CLEAN, {"encoding": "klingon"}, "not known"),
        (CLEAN, {"header_row": 0}, "counts from 1"),
        (CLEAN, {"header_row": 99}, "that row is empty"),
        (CLEAN, {"sep": ";;"}, "one character"),
        (CLEAN, {"decimal": ";"}, "decimal must"),
    ],
)
def test_refusals_name_their_cause(text, options, said):
    with pytest.raises(ValueError, match=said):
        read(text, **options)


def test_paths(tmp_path):
    (path := tmp_path / "my données.XLSX").write_text(CLEAN, encoding="utf-8")
    assert_frame_equal(read_table(str(path)), TABLE)
    with pytest.raises(FileNotFoundError, match="did you mean 'my données"):
        read_table(tmp_path / "my donnees.XLSX")
    with pytest.raises(ValueError, match="is a folder"):
        read_table(tmp_path)


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


ROWS = [list(TABLE), *TABLE.astype(object).where(TABLE.notna(), None).to_numpy().tolist()]


def test_workbooks():
    offset = [["Weather"], [], *([None, *row] for row in ROWS), [], [None, "Source: the office"]]
    typed = [line.split(";") for line in GERMAN.splitlines()]
    unitless = [ROWS[0], [None, None, "-", "-"], *ROWS[1:]]
    for rows in (ROWS, offset, typed, unitless):
        assert_frame_equal(read(workbook(notes=[["Read me"]], data=rows)), TABLE)
    both = workbook(first=ROWS[:3], second=ROWS)
    with pytest.raises(ValueError, match=r"sheet=.*'first', 'second'"):
        read(both)
    assert_frame_equal(read(both, sheet="second"), TABLE)


def test_a_workbooks_own_numbers_are_never_in_doubt():
    rows = [["x", "y", "z"], [1.234, "2,5", True], [980, "3,5", False]]
    expected = {"x": [1.234, 980], "y": [2.5, 3.5], "z": ["TRUE", "FALSE"]}
    assert columns(workbook(data=rows)) == expected


def test_a_number_that_excel_turned_into_a_date_is_a_bad_cell():
    rows = [["x", "y"], [1, 2.5], [2, datetime(2024, 5, 3)], [3, 4.5]]
    with pytest.raises(ValueError, match="row 3, column 'y'"):
        read(workbook(data=rows))


def test_limits(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="5,000 columns"):
        read("1," * 6000)
    monkeypatch.setattr(limits, "MOST_CELLS", 5000)
    with pytest.raises(ValueError, match=r"4,09\d rows or more"):
        read("x,y\n" + "1,2\n" * 50_000)
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    (path := tmp_path / "long.csv").write_text("1,2\n" * 3000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path)
    for source in (path, packed.getvalue()):
        with pytest.raises(ValueError, match="the limit is"):
            read_table(source)


@pytest.mark.parametrize("seed", range(40))
def test_random_tables_survive_being_written_by_pandas(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([6, 40, 400]))
    table = pd.DataFrame(
        {
            "when": pd.to_datetime("2020-01-20") + pd.to_timedelta(range(n), "D"),
            "label, long": rng.choice(["a b", "c;d", 'e "f"', "g,h", "#i", "j|k"], n),
            "count": rng.integers(-5000, 5000, n),
            "size (m)": np.where(rng.random(n) < 0.1, np.nan, rng.normal(0, 1e3, n)),
        }
    ).iloc[:, rng.permutation(4)]
    sep, decimal = [(",", "."), (",", ","), (";", ","), ("\t", ","), (" ", ".")][seed % 5]
    day = str(rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y %H:%M"]))
    text = table.to_csv(index=False, sep=sep, decimal=decimal, na_rep="NA", date_format=day)
    assert_frame_equal(read(text), table)
