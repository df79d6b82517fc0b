"""Random storms in random layouts: each is read rightly, or refused with a hint that then works."""

import collections
import datetime
import json
import os
import random
import re

import numpy as np
import pytest

from overland import InputError, Rain
from support import command

SEEDS = int(os.environ.get("OVERLAND_TEST_EXAMPLES", "200"))

# Headings, and the pattern of each cell.
DATED = [
    (["time"], ["%Y-%m-%d %H:%M"]),
    (["valid"], ["%Y-%m-%dT%H:%M:%S"]),
    (["Date Time"], ["%m/%d/%Y %I:%M %p"]),
    (["Zeitpunkt"], ["%d.%m.%Y %H:%M"]),
    (["MESS_DATUM"], ["%Y%m%d%H%M"]),
    (["when"], ["%Y%m%d%H%M%S"]),
    (["stamp"], ["%d%b%Y:%H%M"]),
    (["Date", "Time"], ["%d/%m/%Y", "%H:%M"]),
    (["Time", "Date"], ["%H:%M:%S", "%d-%b-%Y"]),
    (["Data", "Hora UTC"], ["%Y/%m/%d", "%H%M UTC"]),
    (["YYYYMMDD", "HH", "MM"], ["%Y%m%d", "%H", "%M"]),
    (["date", "slot"], ["%Y-%m-%d", "%H%M"]),
    (["year", "month", "day", "hour", "minute"], ["%Y", "%m", "%d", "%H", "%M"]),
    (["Jahr", "Monat", "Tag", "Uhrzeit"], ["%Y", "%m", "%d", "%H:%M"]),
    (["Year", "DOY", "hhmm"], ["%Y", "%j", "%H%M"]),
]
ELAPSED = [("time (min)", "min"), ("time.sec", "s"), ("Elapsed", "min"), ("t [h]", "h"), ("x", "s")]
SECONDS = {"s": 1, "min": 60, "h": 3600}
UNITS = {"mm": 1, "in": 25.4, "0.1 mm": 0.1, "1/10 mm": 0.1, "cm": 10}
NAMES = ["rain", "Precipitation", "P", "Niederschlag", "gauge 4", "RH", "valorMedida"]
OTHERS = {
    "T": lambda rng, row: 15 + rng.randint(-30, 30) / 10,
    "Air temp (C)": lambda rng, row: 15 + row / 10,
    "Drainage (mm)": lambda rng, row: rng.randint(0, 9) / 10,
    "record": lambda rng, row: row + 1,
    "uptime (h)": lambda rng, row: 7,
    "season": lambda rng, row: 2018,
    "pressure (hPa)": lambda rng, row: 901 + row / 10,
    "remark": lambda rng, row: rng.choice(["ok", "ok", "checked"]),
}
TITLES = [
    [],
    [["Gauge report"], []],
    [["Station", "1234"], ["Exported", "2024-01-31"], []],
    [["lat", "lon", "elevation", "offset"], [50.1, 10.2, 300.5, 0], []],
    [["# logger 7"], ["# firmware 1.2"]],
]


def random_file(seed):
    """Its text, the hints that describe it truly, its start, and the rain by each time (s, mm)."""
    rng = random.Random(seed)
    count, step = rng.randint(8, 40), rng.choice([300, 600, 900, 3600])
    depths = [0, *(rng.choice([0, rng.randint(1, 20)]) for _ in range(count - 3)), 3, 0]
    kind, units = rng.choice(["rate", "increment", "cumulative"]), rng.choice(list(UNITS))
    values = np.cumsum(depths) if kind == "cumulative" else depths
    values = [int(value) / (50 if units in ("in", "cm") else 5) for value in values]
    fallen = np.array(values) * UNITS[units]
    if kind == "rate":
        units, fallen = f"{units}/h", np.append(0, fallen[:-1]) * step / 3600
    fallen = fallen if kind == "cumulative" else np.cumsum(fallen)
    hints, start = {"units": units, "kind": kind}, None

    if (timing := rng.random()) < 0.7:
        start = datetime.datetime(2021, rng.randint(1, 12), rng.randint(1, 28), rng.randint(0, 23))
        headings, patterns = rng.choice(DATED)
        times = [start + datetime.timedelta(seconds=step * row) for row in range(count)]
        columns = {h: [f"{t:{p}}" for t in times] for h, p in zip(headings, patterns, strict=True)}
        hints |= {"time_format": " ".join(patterns)}
        hints["date_order"] = "mdy" if patterns[0].startswith("%m") else "dmy"
    elif timing < 0.93:
        heading, hints["time_units"] = rng.choice(ELAPSED)
        columns = {heading: [step * row / SECONDS[hints["time_units"]] for row in range(count)]}
    else:
        columns = {}
        hints["interval"] = step
        fallen = np.append(0, fallen[:-1]) if kind == "increment" else fallen
    timed = list(columns)

    name = rng.choice(["cumulative ", ""] if kind == "cumulative" else [""]) + rng.choice(NAMES)
    heading = rng.choice([name, f"{name} ({units})", f"{name} [{units}]"])
    parts = [columns, {heading: values}]
    for other in rng.sample(list(OTHERS), rng.randint(0, 3)):
        parts.append({other: [OTHERS[other](rng, row) for row in range(count)]})
    rng.shuffle(parts)
    columns = {name: cells for part in parts for name, cells in part.items()}
    headings, rows = list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
    hints["column"] = heading
    hints["time_column"] = timed
    if timed and rng.random() < 0.15:
        rows.reverse()
    if timed and rng.random() < 0.2:
        headings, hints["station"] = [*headings, rng.choice(["site", "codigo"])], "B2"
        rows = [[*row, site] for site in ("A1", "B2") for row in rows]
        for row in rows[:count]:
            row[headings.index(heading)] *= 2

    separator = rng.choice([",", ";", "\t", "|", "   "])
    point = "," if separator != "," and rng.random() < 0.3 else "."
    title = rng.choice(TITLES)
    hints |= {"separator": separator[0], "header_row": len(title) + 1, "decimal": point}

    def cell(value):
        text = value if isinstance(value, str) else f"{value:.10g}".replace(".", point)
        return (
            f'"{text}"'
            if separator == "   " and " " in text.strip("#") and text[0] != "#"
            else text
        )

    text = "\n".join(separator.join(map(cell, row)) for row in [*title, headings, *rows])
    return text, hints, start, (step * np.arange(count), fallen)


def read_with_the_hints_asked_for(path, truth):
    """Give only the hints that each refusal, or warning of a doubt, names."""
    given = {}
    while True:
        try:
            rain = Rain(file=path, **given)
            message = " ".join(rain.record.remarks())
        except InputError as error:
            rain, message = None, f"`{error.key}` {error.message}"
        named = [
            key for key in truth if key not in given and re.search(rf"`{key}`|{key} =", message)
        ]
        if not named:
            assert rain is not None, f"{message}\nafter {given}"
            return rain, given
        given |= {key: truth[key] for key in named}
        if given.get("time_column") == []:
            given["interval"] = truth["interval"]


def assert_right(rain, start, expected):
    times, fallen = expected
    assert rain.from_start(start).total(times) * 1e3 == pytest.approx(fallen, abs=1e-6)


def test_each_is_read_rightly_or_refused_with_a_hint_that_works(saved):
    asked = collections.Counter()
    for seed in range(SEEDS):
        text, truth, start, expected = random_file(seed)
        path = saved(text)
        try:
            rain, given = read_with_the_hints_asked_for(path, truth)
            assert_right(rain, start, expected)
            assert_right(Rain(file=path, **truth), start, expected)
        except (AssertionError, InputError) as error:
            raise AssertionError(f"seed {seed}, {truth}\n{text[:500]}") from error
        asked.update(given.keys() or ["nothing"])
    assert {"nothing", "units", "kind", "column", "time_column", "station"} <= asked.keys()


def test_the_table_that_the_command_prints_reads_the_same(saved):
    for seed in range(25):
        text, truth, start, expected = random_file(seed)
        path = saved(text)
        given = read_with_the_hints_asked_for(path, truth)[1]
        words = [f"{key}={json.dumps(value)}" for key, value in given.items()]
        table = json.loads(command("rain", path, *words, "--json").stdout)["rain"]
        assert {"column", "time_column", "units", "kind"} <= table.keys()
        assert_right(Rain(**table), start, expected)
