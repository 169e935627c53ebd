"""Files as R, statistics offices, online forms and old printouts write them."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from blr_helpers.data.reading.layout import SAMPLE_ROWS
from tests.data.test_read_table import columns, read, workbook

GROWTH = "week,height,mass\n1,2.5,7\n2,3.5,9\n3,5.5,8\n4,6.5,12\n"


def as_workbook(text):
    return workbook(data=[line.split(",") for line in text.splitlines()])


FORMS = {
    "commas": str,
    "tabs": lambda text: text.replace(",", "\t"),
    "padded": lambda text: "".join(
        line + "," * (2 - line.count(",")) + "\n" for line in text.splitlines()
    ),
    "workbook": as_workbook,
}


@pytest.mark.parametrize("sep", ["\t", ",", ";", " "])
@pytest.mark.parametrize(
    ("labels", "quote"),
    [
        (["north bed", "south bed", "shed"], '"'),
        (["gene_a", "gene_b", "gene_c"], ""),
        ([1, 2, 3], ""),
        ([17, 4, 9], '"'),
    ],
)
def test_r_row_names(sep, labels, quote, caplog):
    rows = [[f"{quote}light{quote}", f"{quote}yield{quote}"]]
    for label, numbers in zip(labels, (["NA", "NA"], ["2", "7"], ["3", "9"]), strict=True):
        rows.append([f"{quote}{label}{quote}", *numbers])
    expected = {"column 1": labels, "light": [np.nan, 2, 3], "yield": [np.nan, 7, 9]}
    assert_frame_equal(read("\n".join(map(sep.join, rows))), pd.DataFrame(expected))
    assert "row names" in caplog.text


@pytest.mark.parametrize("text", ["x,y\n1,5,2\n3,5,4\n7,2,6", "x,y\na,5,2\na,5,4\nb,2,6"])
def test_a_split_number_or_a_repeated_label_is_no_row_name(text):
    with pytest.raises(ValueError, match="has 2 names"):
        read(text)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("years", [[2020, 2021], [1990, 1995, 2000], list(range(1990, 2020))])
def test_years_name_the_columns_below_a_preamble(form, years, caplog):
    text = "Source,A survey\n\nUpdated,2022-03-01\n\n"
    for name, numbers in {
        "Town": years,
        "Ash": [1.5] * 40,
        "Elm": [""] * 40,
        "Oak": [2] * 40,
    }.items():
        text += ",".join(map(str, [name, *numbers[: len(years)]])) + ",\n"
    table = read(FORMS[form](text))
    assert list(table) == ["Town", *map(str, years)]
    assert table.Town.tolist() == ["Ash", "Elm", "Oak"]
    assert "Skipped 2 lines above" in caplog.text
    assert "Row 5 names years" in caplog.text


def test_years_in_every_row_are_data():
    assert len(read("from,mid,to\n\n1990,1995,2000\n2000,2005,2010\n2010,2015,2020")) == 3
    assert len(read("Sales\nsold,year\n500,1990\n,1991\n1991,1992\n800,1993")) == 4


@pytest.mark.parametrize(
    "labels",
    [
        ["1. Never been", "2. Weekly"],
        ["1. Low", "2. Medium", "3. High"],
        ["1 Not at all", "2 Often"],
        ["1-4 hours", "0 hours", "5+ hours"],
        ["1) Cold", "2) Warm"],
    ],
)
def test_numbered_labels_stay_labels(labels, caplog):
    column = labels + labels[1:2] * 9
    assert columns("x,y\n" + "".join(f"{label},1\n" for label in column))["x"] == column
    assert not caplog.text


def test_a_unit_is_still_a_unit():
    assert columns("x,y\n5. kg,3 Hz\n7.5 kg,3 Hz") == {"x": [5, 7.5], "y": [3, 3]}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "legend",
    [
        "Symbols\n:,not collected",
        "Flags,meaning\n" + "".join(f"{flag},a kind of doubt\n" for flag in "bcdefpu"),
        "Codes\n-999,not measured\n\nIssued,2022-03-01",
        "Divide by 10 for metres.\nSo 25 is 2.5 m",
        "measured,by,hand\nin week 3",
    ],
)
def test_a_legend_below_is_skipped(form, legend, caplog):
    assert_frame_equal(read(FORMS[form](f"{GROWTH}\n{legend}")), read(GROWTH))
    assert "below the table, from row 7" in caplog.text


@pytest.mark.parametrize("form", FORMS)
def test_data_below_a_blank_row_is_no_legend(form):
    assert len(read(FORMS[form](f"{GROWTH}\n5,7.5,13\n6,,"))) == 6
    assert len(read(FORMS[form](f"{GROWTH}\n5,lost,lost"), missing=["lost"])) == 5
    with pytest.raises(ValueError, match="row 7"):
        read(FORMS[form](f"{GROWTH}\n5,7.5,lost"))
    with pytest.raises(ValueError, match="row 7"):
        read(FORMS[form](f"{GROWTH}\nSecond bed\n5,7.5,13"))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("mark", [":", "*", "*****", "####", "/", "___"])
def test_punctuation_among_numbers_is_missing(form, mark, caplog):
    text = f"site,x,y\nA,{mark},{mark}\nB,{mark},2\nC,{mark},3\nD,4.5,4"
    assert_frame_equal(read(FORMS[form](text)), read(text.replace(mark, "NA")))
    assert f"Read '{mark}' in 'x' as missing" in caplog.text


def test_stars_on_their_own_are_labels_but_colons_are_not():
    table = read("rating,x,y\n*,:,1\n***,:,2\n**,:,3")
    assert table.rating.tolist() == ["*", "***", "**"]
    assert table.x.isna().all()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("header", ["week,height,mass", "week,2010,2020"])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_repeated_header_is_skipped(form, header, gap, caplog):
    body = GROWTH.partition("\n")[2] * (SAMPLE_ROWS // 3)
    table = read(FORMS[form](f"{header}\n{body}{gap}" * 2 + header), header_row=1)
    assert_frame_equal(table, read(f"{header}\n{body}{body}", header_row=1))
    assert "2 lines repeating the header" in caplog.text


def test_a_printout_with_pages_stars_and_remarks():
    page = "Day  am  pm  Day\n{0}  1  ***  {0}\n{1}  3  4  {1}\n\n"
    remarks = "Multiply by 5 (=10/2) for mm.\nFor example : 4\nmeans 20 mm\n"
    table = read("Rain, 2 gauges\n\n" + page.format(1, 2) + page.format(3, 4) + remarks)
    days = [1, 2, 3, 4]
    expected = {"Day": days, "am": [1, 3] * 2, "pm": [np.nan, 4] * 2, "Day (2)": days}
    assert_frame_equal(table, pd.DataFrame(expected))


@pytest.mark.parametrize(
    ("written", "utc"),
    [
        ("2024/11/25 3:20:10 PM GMT+2", "2024-11-25 13:20:10"),
        ("2024/11/25 3:20:10 p.m. GMT-10", "2024-11-26 01:20:10"),
        ("2024/11/25 12:20:10 AM GMT+5:30", "2024-11-24 18:50:10"),
        ("2024-11-25 15:20:10 UTC", "2024-11-25 15:20:10"),
        ("2024-11-25 15:20:10.5+02", "2024-11-25 13:20:10.5"),
        ("2024-11-25T15:20:10Z", "2024-11-25 15:20:10"),
        ("25/11/2024 15:20 +0100", "2024-11-25 14:20"),
        ("11/25/2024 3:20pm", "2024-11-25 15:20"),
        ("Mon Nov 25 2024 15:20:10 GMT-0500 (Eastern Standard Time)", "2024-11-25 20:20:10"),
    ],
)
def test_timestamps(written, utc, caplog):
    assert columns(f"t,y\n{written},1")["t"] == [pd.Timestamp(utc)]
    assert not caplog.text


def test_a_time_in_an_unknown_form_is_said_to_stay_text(caplog):
    assert read("t,y\n2024/11/25 3:20 nachm.,1").t[0] == "2024/11/25 3:20 nachm."
    assert "'t' stays text" in caplog.text


def test_a_zones_name_is_not_guessed_at(caplog):
    assert columns("t,y\n2024/11/25 3:20:10 PM IST,1")["t"] == [pd.Timestamp("2024-11-25 15:20:10")]
    assert "IST was ignored" in caplog.text
    read("t,y\n2024/11/25 3:20:10 PM GMT+1,1\n2024/11/26 3:20:10 PM CST,2")
    assert "CST was ignored" in caplog.text


@pytest.mark.parametrize("repeats", [1, SAMPLE_ROWS])
@pytest.mark.parametrize("ends", [",  ", "  ,", " ,,", ", ,", ",, "])
@pytest.mark.parametrize("header_end", ["", ","])
def test_some_rows_end_in_a_separator(repeats, ends, header_end, caplog):
    rows = [row + end.strip() for row, end in zip(["1,2", "3,4", "5,6"], ends, strict=True)]
    table = columns("\n".join([f"x,y{header_end}", *rows * repeats]))
    assert table == {"x": [1, 3, 5] * repeats, "y": [2, 4, 6] * repeats}
    assert "spare or absent separator" in caplog.text


def test_a_spare_separator_does_not_turn_a_bad_cell_into_a_comment():
    with pytest.raises(ValueError, match="row 2, column 'x'"):
        read("x,y\n#REF!,2,\n3,4\n5,6\n7,8")


@pytest.mark.parametrize(
    "text",
    [
        'bed name x y\n1 \t"Old Yard" \t.5 2\n2 \t"Pond" \t1.5 4',
        'bed\tname\tx y\n1\t"Old Yard"\t.5 2\n2\tPond\t1.5 4',
        'bed name x y\n1\t"Old Yard"\t.5\t2\n2\tPond\t1.5\t4',
        'bed\tname\tx\ty\n1\t"Old Yard" .5 2\n2\tPond\t1.5\t4',
    ],
)
def test_tabs_mixed_with_spaces(text):
    assert columns(text) == {
        "bed": [1, 2],
        "name": ["Old Yard", "Pond"],
        "x": [0.5, 1.5],
        "y": [2, 4],
    }


def test_a_tab_before_the_last_column_only(caplog):
    assert read(
        '8.5  4  20.\t"red van"\n9.5  ?  31.\t"old grey car"\n7.5  6  18.\t"bus"'
    ).shape == (3, 4)
    assert "as well as tabs" in caplog.text


def test_fused_numbers_are_named_where_spaces_cannot_divide_the_cells(caplog):
    read("bed\tname\tx y\n1\tOld Yard\t.5 2\n2\tPond\t1.5 4")
    assert "where they need a tab" in caplog.text


def test_spaces_inside_the_cells_of_a_tabbed_file_are_kept():
    table = columns("Sales by town\nmy town\tall sales\nNew Ash\t1 200\nOld Elm\t3 400")
    assert table == {"my town": ["New Ash", "Old Elm"], "all sales": [1200, 3400]}


@pytest.mark.parametrize(
    "periods",
    [
        ["2020Q1", "2020Q2", "2021Q1", "2021Q2"],
        ["1960q1", "1960q2", "1960q3", "1960q4"],
        ["2020 H2", "2021 H2", "2022 H2", "2023 H2"],
        ["1999/00", "2000/01", "2001/02", "2002/03"],
    ],
)
def test_quarters_halves_and_seasons_stay_labels(periods, caplog):
    rows = "".join(f"{period},{k * k}\n" for k, period in enumerate(periods))
    assert columns(f"period,sales\n{rows}")["period"] == periods
    assert not caplog.messages


def test_a_negative_amount_may_have_its_currency_outside_the_brackets():
    text = 'week,profit\n1," $1,200.50 "\n2," $(3,000.25)"\n3,($12.00)\n4,$ (7.00)\n'
    assert columns(text)["profit"] == [1200.5, -3000.25, -12, -7]


def test_a_row_with_no_numbers_is_no_comment_for_opening_with_a_hash():
    assert columns("x,y,g\n1,2,a\n#N/A,#N/A,b\n3,4,c\n5,7,d\n")["g"] == list("abcd")
    assert columns("rank,y\n#1,2\n#2,NA\n#3,5\n#end,\n")["rank"] == ["#1", "#2", "#3"]
    with pytest.raises(ValueError, match="row 3, column 'x': '#DIV/0!'"):
        read("x,y\n1,2\n#DIV/0!,#DIV/0!\n3,4\n5,7\n")


def test_the_header_tells_a_comma_between_cells_from_a_decimal_comma():
    weeks = [f"Week {k} 2020" for k in range(1, 30)]
    rows = "".join(f"{week},5\n" for week in weeks)
    assert columns(f"when,sales\n{rows}") == {"when": weeks, "sales": [5] * 29}
    assert columns(f"unit number sales\n{rows}")["sales"] == [2020.5] * 29


def test_none_is_no_argument_and_a_separator_is_text():
    text = "dose,y\nNone,1\nlow,2\nhigh,4\n"
    assert columns(text, missing=None, categories=None) == columns(text)
    with pytest.raises(ValueError, match="sep must be one character"):
        read(text, sep=1)
