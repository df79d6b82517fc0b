import datetime
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

import overland
from overland import InputError, limits, read_table
from overland.core.bed import Bed

CLEAN = "x (m),elevation (m)\n0,1250.5\n500,1240.25\n1000,1235.125\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": f"Höhe über NN\n{CLEAN}".encode("cp1252"),
    "Shift JIS": f"表題\n{CLEAN}".encode("cp932"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "padding": CLEAN + "\0\0\0\x1a",
    "decimal commas": SEMICOLONS,
    "decimal commas and spaces": SEMICOLONS.replace(";", "   "),
    "quoted decimal commas": 'x (m),elevation (m)\n0,"1250,5"\n500,"1240,25"\n1000,"1235,125"\n',
    "thousands": 'x (m),elevation (m)\n0,"1,250.5"\n500,"1,240.25"\n"1,000","1,235.125"\n',
    "thousands points": "x (m);elevation (m)\n0;1.250,5\n500;1.240,25\n1000;1\u00a0235,125\n",
    "spaces": CLEAN.replace(",", " "),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "capitals": CLEAN.upper(),
    "titles": f"Survey 12, north\nExported,2024-01-31\nStation,1234\n\n{CLEAN}",
    "comments": f"# by tape\n{HEADER}\n# a remark, with 1,2\n{BODY}",
    "heading as a comment": f"# {CLEAN}",
    "row of units": f"x,elevation\nm,m\n{BODY}",
    "row of bracketed units": f"Plot,Survey\nx,elevation\n[m],(m)\n{BODY}",
    "empty rows and cells": CLEAN.replace("\n", ",\n,,\n \n"),
    "footer": f"{CLEAN}Total,3725.875\nEnd of report\n",
    "joined files": CLEAN.replace("500,", f"{HEADER}\n500,"),
    "units in the cells": "x,elevation\n0 m,1250.5 m\n500 m,1240.25 m\n1 km,1235.125 m\n",
    "other columns": "note,elevation_m,x_m\na b,1250.5,0\n,1240.25,500\nc,1235.125,1000\n",
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(saved, way):
    bed = Bed(file=saved(SAVED[way]))
    assert bed.x.tolist() == [0, 500, 1000]
    assert bed.elevation.tolist() == [1250.5, 1240.25, 1235.125]


@pytest.mark.parametrize(
    ("heading", "name", "si", "size"),
    [
        ("depth (mm)", "depth", "m", 1e-3),
        ("Depth [in]", "depth", "m", 0.0254),
        ("Depth, cm", "depth", "m", 0.01),
        ("rain in mm", "rain", "m", 1e-3),
        ("rain mm/h", "rain", "m/s", 1e-3 / 3600),
        ("Rain (gauge 1) (mm/hr)", "rain (gauge 1)", "m/s", 1e-3 / 3600),
        ("discharge_m3_s", "discharge", "m^3/s", 1),
        ("discharge_m3s", "discharge", "m^3/s", 1),
        ("discharge_cfs", "discharge", "m^3/s", 0.3048**3),
        ("flow (ML/d)", "flow", "m^3/s", 1000 / 86400),
        ("from_m_m3_s", "from_m", "m^3/s", 1),
        ("slope_percent", "slope", "1", 0.01),
        ("effective_depth_ft", "effective_depth", "m", 0.3048),
        ("rain_in_h", "rain", "m/s", 0.0254 / 3600),
        ("time_in_min", "time", "s", 60),
        ("rate_min_t_ha", "rate_min", "kg/m^2", 0.1),
        ("reynolds_min", "reynolds_min", "1", 1),
    ],
)
def test_a_heading_gives_its_units(saved, heading, name, si, size):
    table = read_table(saved(f'run,"{heading}"\n1,2\n'))
    assert table.names == ["run", name]
    assert table.numbers(name, si) == pytest.approx([2 * size])


def test_blanks_and_codes_are_nan(saved):
    table = read_table(saved("a,b\n1,\n2,NA\n3,#N/A\n4,-9999\n5,-\n6,7\n"))
    assert np.isnan(table.numbers("b", "1")).tolist() == [True] * 5 + [False]
    assert table.lines == [2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows"),
        (CLEAN.replace("1250.5", "about 1250"), "line 2.*'about 1250'.*not a number"),
        (CLEAN.replace("\n0,", "\no,"), "line 2.*'o'.*not a number"),
        (CLEAN.replace("1240.25", "inf"), "line 3.*not a number"),
        (CLEAN.replace("1240.25", "1_240"), "line 3.*not a number"),
        (CLEAN.replace(".", ","), "line 2.*3 cells under 2 headings"),
        ('x (m),elevation (m)\n0,2\n"1,000",1\n', "line 3.*decimals or thousands"),
        (SEMICOLONS.replace("1000", "1.000"), "line 4.*decimals or thousands"),
        (CLEAN.replace("500,", '"500,'), "line 3.*quote"),
        (CLEAN.replace(" (m)", ""), "has no units"),
        (CLEAN.replace("x (m)", "x (s)"), "wrong dimensions"),
        (f"{HEADER}\nft,m\n{BODY}", "row of units"),
        ("x (m),elevation (m),x (m)\n0,2,0\n1,1,2\n", "2 columns 'x'"),
        ("n x_m elevation_m\n1 0 2\n2 5\n3 6 1\n", "line 3.*which is missing"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old Excel"),
        (b"PK\x03\x04" + bytes(100), "xlsx"),
        (b"CDF\x01" + b"\xff" * 20, "netCDF"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(saved, content, message):
    with pytest.raises(InputError, match=message):
        Bed(file=saved(content))


def test_files_past_the_limits_are_refused(saved, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="bytes, over the limit of 1,000"):
        read_table(saved(CLEAN * 100))
    with pytest.raises(InputError, match="cells, over the limit"):
        read_table(saved("a,b\n" + "1,2\n" * 100))
    with pytest.raises(InputError, match="is a folder"):
        read_table(saved("").parent)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_gives_its_dates_and_numbers(tmp_path):
    day = datetime.datetime(2020, 6, 1)
    rows = [[day, datetime.time(10, minute), rate] for minute, rate in ((0, 1.125), (5, 0))]
    path = workbook(
        tmp_path / "rain.xlsx",
        Notes=[["Read me"]],
        Data=[["Gauge 4"], [], ["Date", "Time", "Rain (mm/h)"], *rows],
    )
    record = overland.Rain(file=path).record
    assert record.origin == datetime.datetime(2020, 6, 1, 10)
    assert record.times[:2].tolist() == [0, 300]
    assert record.values[0] == pytest.approx(1.125e-3 / 3600)


def test_one_of_several_sheets_must_be_named(tmp_path):
    def storm(rate):
        return [["time (min)", "rain (m/s)"], [0, rate], [5, 0]]

    path = workbook(tmp_path / "rain.xlsx", June=storm(1e-5), July=storm(2e-5))
    with pytest.raises(InputError, match=r"sheet.*'June', 'July'"):
        overland.Rain(file=path)
    assert overland.Rain(file=path, sheet="july").record.values[0] == 2e-5


def test_a_cell_formatted_as_a_percentage_is_what_it_shows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["run", "slope (%)"])
    book.active.append([1, 0.05])
    book.active["B2"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx").numbers("slope", "1") == pytest.approx([0.05])


def test_plain_text_needs_no_heavy_library(saved):
    path = saved("time (min),rain (mm/h),note (any)\n0,5,a\n9,0,b\n")
    script = (
        f"import sys, overland; overland.Rain(file={str(path)!r});"
        "print({'pint', 'openpyxl', 'netCDF4', 'pandas', 'numba'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "set()"
