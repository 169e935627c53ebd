"""Whenever the reader advises an argument, pasting it into the call does what was promised."""

import ast
import re

import numpy as np
import pandas as pd
import pytest

from blr_helpers.data.reading.layout import SAMPLE_ROWS
from tests.chapters import ROOT
from tests.data.test_read_table import read, workbook

ARGUMENT = r"\b(sep|decimal|encoding|header_row|dayfirst|sheet|missing|categories)="
ADVICE = re.compile(ARGUMENT + r"""(\[.*?\](?!['"])|"[^"]*"|\w+)""")
LONG = "the balance was out of order on that day so that nothing could be weighed"
SHEETS = workbook(a=[["x", "y"], [1, 2], [3, 4]], b=[["x", "y"], [5, 6], [7, 8]])
NAN = np.nan

# A file, the arguments passed so far, and the first column after following each piece of advice.
CASES = [
    ('x,y\n"1,234",1\n"2,500",2', {}, [[1234, 2500], [1.234, 2.5]]),
    ("x,y\n03/04/2020,1", {}, [[pd.Timestamp("2020-04-03")], [pd.Timestamp("2020-03-04")]]),
    ("x\n1,5\n2,5", {}, [[1.5, 2.5], [1, 2]]),
    ("1,2\n3,4", {}, [[3]]),
    ("land,2019,2020\nA,1,2", {}, [["A"], ["land", "A"]]),
    ("land,2019,2020,2021\nA,1,2,3", {}, [["land", "A"]]),
    ("From,us,\n\nland,1960,1975,1980,\nA,0,1,2,\nB,0,3,4,", {}, [["A", "B"], ["land", "A", "B"]]),
    ("x,y\ns,cm\n1,2\n3,4", {}, [[1, 3]]),
    ("x,y\n17,5,2\n4,6,4\n9,2,6", {}, [[17, 4, 9], [17, 4, 9]]),
    ("Wet plots, spring\n1,2,3,4\n5,6,7,8", {}, [[1, 5]]),
    ("x,y\n1,a;b\n2,c;d;e\n3,f;g\n4,h\n5,i;j", {"sep": ";"}, [[1, 2, 3, 4, 5]]),
    ("x y z\n1 2 a,b\n3 4 c,d,e\n5 6 f,g", {"sep": ","}, [[1, 3, 5]]),
    ("x\ty\n1\ta b\n2\tc d e\n3\tf", {"sep": " "}, [[1, 2, 3]]),
    ("x,y\n1,2\n3\n5,6\n7,8", {}, []),
    ("x;y;z\n1,234;1.5;1,5\n2,500;2.5;2,5", {}, []),
    ("x,y\n1,1\n2,1\nlost,1\nwet,1", {}, [[1, 2, NAN, NAN], ["1", "2", "lost", "wet"]]),
    (f"x,y\n1,1\n2,1\n{LONG},1", {}, [[1, 2, NAN], ["1", "2", LONG]]),
    ("x,y\n1,1\n3,1\n3 kg,1", {}, [[1, 3, NAN], ["1", "3", "3 kg"]]),
    ('x,y\n1.5,1\n2.5,1\n"2,5",1', {}, [["1.5", "2.5", "2,5"]]),
    ("x,y\n1,1\n2,old\nit's,1", {"missing": ["old"]}, [[1, 2, NAN], ["1", "2", "it's"]]),
    ("x,y\n1,1\n2,1\nb,c", {"categories": ["y"]}, [[1, 2, NAN], ["1", "2", "b"]]),
    (",y\n1,1\n2,1\nb,1", {}, [[1, 2, NAN], ["1", "2", "b"]]),
    ("x,y\n1,1\n-999,2\n3,old", {"missing": ["old"]}, [[1, NAN, 3]]),
    ("x,y\n1,1\n-99.99,2", {}, [[1, NAN]]),
    ("x,y\nNA,1\nZA,2", {}, [[NAN, "ZA"]]),
    ("x,y\n<1,1\n<1,1\n>9,1\n4,1\n7,1", {}, [[NAN, NAN, NAN, 4, 7]]),
    ("x,y\nZürich,1".encode("cp1252"), {}, [["Zürich"]]),
]


def said(text, options, caplog):
    caplog.clear()
    try:
        read(text, **options)
    except ValueError as error:
        return str(error)
    return "\n".join(caplog.messages)


def advice_in(message):
    # "is not a number with decimal=…" reports the mark in use, and advises nothing.
    found = ADVICE.findall(re.sub("with decimal=", "", message))
    return [{name: ast.literal_eval(value)} for name, value in found]


@pytest.mark.parametrize(("text", "options", "expected"), CASES)
def test_following_the_advice_works(text, options, expected, caplog):
    advised = advice_in(said(text, options, caplog))
    firsts = [read(text, **options | advice).iloc[:, 0].tolist() for advice in advised]
    np.testing.assert_equal(firsts, expected)


def test_each_code_page_on_offer_reads_the_whole_file(caplog):
    text = "x,y\nМосква,1\nЃорче,2".encode("cp1251")
    readings = [read(text, **advice).x[1] for advice in advice_in(said(text, {}, caplog))]
    assert "Ѓорче" in readings


@pytest.mark.parametrize("encoding", ["ascii", "klingon"])
def test_a_wrong_encoding_can_be_left_out(encoding, caplog):
    assert "leave encoding out" in said("x,y\nZürich,1", {"encoding": encoding}, caplog)


@pytest.mark.parametrize("options", [{}, {"sheet": "c"}])
def test_each_sheet_on_offer_can_be_read(options, caplog):
    names = ast.literal_eval(re.search(r"sheet=.*(\[.*\])", said(SHEETS, options, caplog))[1])
    assert [read(SHEETS, sheet=name).x[0] for name in names] == [1, 5]


def test_a_skipped_line_can_be_made_the_header(caplog):
    text = "x,y\nwidth,depth\n1,2\n3,4"
    row = re.search(r"from row (\d+).*header_row=", said(text, {}, caplog))[1]
    assert read(text, header_row=int(row)).to_dict("list") == {"x": [1, 3], "y": [2, 4]}


@pytest.mark.parametrize("above", [20, SAMPLE_ROWS + 20])
def test_nothing_above_a_stated_header_has_a_say(above):
    table = read("gain;4;5\n" * above + "x,y\n1,2\n3,4", header_row=above + 1)
    assert table.to_dict("list") == {"x": [1, 3], "y": [2, 4]}


def test_every_message_that_names_an_argument_is_tried_here(caplog):
    files = [(text, options) for text, options, _ in CASES]
    files += [(SHEETS, {}), (SHEETS, {"sheet": "c"}), ("x,y\n北京,1".encode("gbk"), {})]
    files += [("Title\nx,y\n1,2", {}), ("x,y\n1,2", {"encoding": "klingon"})]
    files += [("x;y\n1.234;0,5\n980;2", {})]
    heard = "\n".join(said(text, options, caplog) for text, options in files)
    data = ROOT / "blr_helpers/data"
    wording = [
        node.value
        for path in [data / "table.py", *data.glob("reading/*.py")]
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and re.search(ARGUMENT + r"(?!\()", str(node.value))
    ]
    assert len(wording) > 15
    assert [text for text in wording if text not in heard] == []
