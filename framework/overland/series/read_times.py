"""Reads the times in some columns of a table."""

import re
from collections.abc import Sequence

import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.files.cells import STAMP, UNCALCULATED, BadCell, tidy
from overland.files.dates import DAY, read_date_order, read_formatted, read_moment, read_stamps
from overland.files.table import Table
from overland.files.zones import offset_in_heading, read_zone, utc_offset
from overland.series.clock import Clock
from overland.series.column_names import says
from overland.series.hints import SeriesFile

_PATTERN = re.compile(r"(?i)(?:dd?|mm?|yy(?:yy)?)([-/.])(?:dd?|mm?)\1(?:dd?|yy(?:yy)?)")
_COMPACT = re.compile(r"(?:19|20)\d\d(?:0\d|1[012])[0-3]\d(?:[ _]?[0-2]\d(?::?[0-5]\d){0,2})?")
_LONGEST = 2e11  # s either side of 1970 or of the start, within which a date can be written
_NO_TIME = "has a value but no time. Give it one, or delete the row."


def read_clock(table: Table, columns: Sequence[int], hints: SeriesFile) -> Clock:
    """The times in a stamp, a date and a time, or year, month and so on. A zone may follow."""
    zone = next((i for i in columns[1:] if holds_zones(table, i)), None)
    columns = [i for i in columns if i != zone]
    headings = " ".join(f"{table.headings[i]} {table.units[i] or ''}" for i in columns)
    is_pattern = "%" in (hints.time_format or "")
    if len(columns) == 1 and not is_pattern and not holds_stamps(table, columns[0], hints):
        clock = _counted(table, columns[0], hints)
    else:
        pattern = _PATTERN.search(headings)
        order = hints.date_order or (read_date_order(pattern[0]) if pattern else None)
        clock = _written(table, columns, order, hints.time_format)
    if not clock.dated or clock.dateless or clock.offsets is not None:
        return clock
    if zone is not None:
        return _in_zones(clock, table, zone, hints)
    return Clock.zoned(clock.seconds, offset_in_heading(headings))


def holds_stamps(table: Table, column: int, hints: SeriesFile | None = None) -> bool:
    """Whether the cells are dates or times, as against numbers or words."""
    sample = [cell[:60] for cell in table.sample(column) if cell != UNCALCULATED]
    if sample and not is_time_unit((hints and hints.time_units) or table.units[column]):
        is_named = says(table.names[column], "time") or "yymmdd" in table.names[column]
        if all(map(_COMPACT.fullmatch, sample)):  # a serial number may look like one, but stays
            return is_named or hints is not None or len(set(table.text(column))) > 1
        if is_named and all(re.search(r"\d:\d\d|[a-zA-Z]{3}.*\d{4}", cell) for cell in sample):
            return True
    return 2 * sum(STAMP.fullmatch(tidy(cell)) is not None for cell in sample) > len(sample)


def holds_zones(table: Table, column: int) -> bool:
    if says(table.names[column], "zone"):
        return not holds_stamps(table, column)
    sample = table.sample(column)
    is_zone = (len(cell) > 2 and cell.isupper() and utc_offset(cell) is not None for cell in sample)
    return bool(sample) and all(is_zone)


def is_time_unit(text: str | None) -> bool:
    step = (text or "").partition(" since ")[0]
    return (units.is_common(step) or step in ("ms", "milliseconds")) and units.compatible(step, "s")


def _written(table: Table, columns: list[int], order: str | None, form: str | None) -> Clock:
    pattern = form if form and "%" in form else None
    last = columns[-1]
    if not pattern and len(columns) == 2 and _is_elapsed(table, last):
        elapsed = _counted(table, last, SeriesFile()).seconds
        return _written(table, columns[:1], order, form).shifted(elapsed)
    texts = _padded(table, columns, pattern) if pattern else _date_and_time(table, columns)
    for own in texts:
        if "" in own:
            raise InputError(_NO_TIME, file=table.file, line=table.lines[own.index("")])
    if len(texts) == 2 and not pattern and (clock := _read_apart(texts[0], texts[1], order)):
        return clock
    cells = texts[0] if len(texts) == 1 else list(map(" ".join, zip(*texts, strict=True)))
    try:
        face, offsets, dated = (
            read_formatted(cells, pattern) if pattern else read_stamps(cells, order)
        )
    except BadCell as bad:
        raise _unread(table, columns, cells.index(bad.cell), bad) from None
    if dated:
        return Clock.zoned(face, offsets)
    written = (table.units[columns[0]] or "").lower()
    if written in ("mm:ss", "min:s", "min:sec", "min") and cells[0].count(":") == 1 and not form:
        return Clock(face / 60)
    seconds = face + DAY * np.cumsum(np.diff(face, prepend=face[0]) < -DAY / 2)
    # Elapsed times begin near 0:00, and may pass 24:00.
    is_late = seconds.min() >= 3600 and seconds.min() > 2 * np.abs(np.diff(seconds[:2])).sum()
    is_clock = is_late and face.max() <= DAY and "elapsed" not in table.names[columns[0]]
    is_clock = form == "clock" or (is_clock and "%H" in (form or "%H"))
    return Clock(seconds, bool(is_clock), dateless=bool(is_clock))


def _read_apart(dates: list[str], times: list[str], order: str | None) -> Clock | None:
    """A quick way with dates and times of day, of which few differ. None if any is at fault."""
    days, hours = ({cell: n for n, cell in enumerate(dict.fromkeys(own))} for own in (dates, times))
    try:
        midnights = read_stamps([f"{day} 00:00" for day in days], order)[0]
        face, offsets, _ = read_stamps([f"1970-01-01 {hour}" for hour in hours], None)
    except BadCell:
        return None
    day_of, hour_of = list(map(days.get, dates)), np.array(list(map(hours.get, times)))
    seconds = midnights[np.array(day_of)] + face[hour_of]
    return Clock.zoned(seconds, None if offsets is None else offsets[hour_of])


def _unread(table: Table, columns: list[int], row: int, bad: BadCell) -> InputError:
    if UNCALCULATED in bad.cell:
        return table.fault(next(i for i in columns if UNCALCULATED in table.text(i)), row, "")
    message, line = f"'{bad.cell[:60]}' {bad.complaint}", table.lines[row]
    if not bad.key and row and not re.search(r"\d", bad.cell):
        return table.fault(columns[0], row, "is no time. Correct it, or set `last_row`.")
    if not bad.key and not row:
        message += ' Or set `time_column`, or a pattern like time_format = "%d/%m/%Y %H:%M".'
        message += table.preview()
    return InputError(message, file=table.file, line=line, key=bad.key)


def _padded(table: Table, columns: list[int], pattern: str) -> list[list[str]]:
    """Loggers write 00:05 as 5, which `strptime` cannot read."""
    parts = pattern.split() if len(pattern.split()) == len(columns) else [""] * len(columns)
    widths = [{"%H%M": 4, "%H%M%S": 6, "%y": 2}.get(part, 0) for part in parts]
    return [
        [cell and cell.zfill(width) for cell in table.text(column)]
        for column, width in zip(columns, widths, strict=True)
    ]


def _is_elapsed(table: Table, column: int) -> bool:
    is_part = says(table.names[column], "hour", "day of year")
    return is_time_unit(table.units[column]) and not is_part and not holds_stamps(table, column)


def _date_and_time(table: Table, columns: list[int]) -> list[list[str]]:
    """The text of whole stamps, or that of dates and of times of day."""
    if len(columns) == 1:
        return [table.text(columns[0])]
    if holds_stamps(table, columns[1]) and ":" in table.sample(columns[0])[0][:3]:
        columns = [columns[1], columns[0], *columns[2:]]
    if holds_stamps(table, columns[0], SeriesFile()):
        dates, rest = _filled_down(table.text(columns[0])), columns[1:]
    elif says(table.names[columns[1]], "day of year") or len(columns) == 2:
        dates, rest = _ordinal_dates(table, *columns[:2]), columns[2:]
    else:
        parts = zip(*map(table.text, columns[:3]), strict=True)
        dates = [f"{_whole_year(year)}-{month}-{day}" for year, month, day in parts]
        rest = columns[3:]
    if len(rest) > 1:
        parts = zip(*map(table.text, rest), strict=True)
        return [dates, [":".join(part.zfill(2) for part in time) for time in parts]]
    if rest and not holds_stamps(table, rest[0]):
        return [dates, _hours_as_text(table, rest[0])]
    return [dates, *map(table.text, rest)]


def _whole_year(year: str) -> str:
    return f"{19 if year >= '50' and len(year) == 2 else 20}{year:0>2}" if len(year) < 3 else year


def _filled_down(dates: list[str]) -> list[str]:
    """A date holds until the next. A spreadsheet gives it the time 00:00, which is dropped."""
    plain = {date: re.sub(r"[ T]0?0:00[0:.]*$", "", date) for date in set(dates)}
    latest = ""
    return [latest := plain[date] or latest for date in dates]


def _ordinal_dates(table: Table, year: int, day: int) -> list[str]:
    years, days = table.numbers(year), table.numbers(day)
    for column, values, least, most in ((year, years, 1000, 9000), (day, days, 1, 366)):
        if (faulty := ~((values >= least) & (values < most + 1))).any():
            complaint = "is not a year with a day of that year. Set `time_column` or `time_format`."
            raise table.fault(column, int(faulty.argmax()), complaint)
    firsts = (years - 1970).astype(int).astype("datetime64[Y]").astype("datetime64[D]")
    seconds = ((days - 1) * DAY).round().astype("timedelta64[s]")  # a day may have a fraction
    return [str(moment).removesuffix("T00:00:00") for moment in firsts + seconds]


def _hours_as_text(table: Table, column: int) -> list[str]:
    """A time of day that is a number: hours, or hours and minutes as in 1430."""
    values, name = table.numbers(column), table.names[column]
    is_padded = max(map(len, table.sample(column)), default=0) == 4 and not (values % 1).any()
    is_named = says(name, "hour") or not says(name, "time")
    if is_named and not is_padded and ((values >= 0) & (values <= 24)).all():
        minutes = np.round(values * 60).astype(int).tolist()
        return [f"{minute // 60}:{minute % 60:02}" for minute in minutes]
    faulty = ~((values % 1 == 0) & (values % 100 < 60) & (values >= 0) & (values <= 2400))
    if faulty.any() or not (is_padded or (values >= 100).any()):
        complaint = 'is not plainly a time of day. Set a pattern, like time_format = "%Y-%m-%d %H".'
        raise table.fault(column, int(faulty.argmax()), complaint, "time_format")
    return [f"{value // 100:.0f}:{value % 100:02.0f}" for value in values.tolist()]


def _counted(table: Table, column: int, hints: SeriesFile) -> Clock:
    """Times that are numbers: elapsed, since a date, a spreadsheet's days or Unix time."""
    try:
        values, name = table.numbers(column), table.names[column]
    except InputError as error:
        if error.line != table.lines[0] or error.key:
            raise
        complaint = 'is no known time. Set a pattern, like time_format = "%d/%m/%Y %H:%M".'
        raise table.fault(column, 0, complaint, "time_format") from None
    if np.isnan(values).any():
        raise InputError(_NO_TIME, file=table.file, line=table.lines[np.isnan(values).argmax()])
    if (far := np.abs(values) > 1e14).any():
        raise table.fault(column, int(far.argmax()), "is too large for a time. Correct it.")
    written, form = hints.time_units or table.units[column] or "", hints.time_format
    if " since " not in written and " since " in name:
        written = name
    if form in ("serial", "unix"):
        written = ""
    step, _, since = written.partition(" since ")
    low, high = values.min(), values.max()
    try:
        if is_time_unit(step):
            seconds = units.convert(values, step, "s")
            clock = Clock(seconds, bool(re.search("epoch|unix", name)))
            if since:
                moment = read_moment(re.sub(r":(\d)(?!\d)", r":0\1", since))
                clock = Clock.coerce([moment]).take([0] * len(values)).shifted(seconds.round(3))
        elif form == "serial" or (low > 10_000 and high < 80_000 and re.search("dat|stamp", name)):
            epoch = Clock.coerce([read_moment(table.serial_epoch)]).seconds[0]
            clock = Clock((values * DAY).round() + epoch, True)
        elif form == "unix" or _are_unix_times(name, low, high):
            clock = Clock.zoned(values / 1000 if low > 1e11 else values, 0.0)
        else:
            raise InputError(
                f"the times in the column '{table.headings[column]}' have no units. Set "
                'time_units = "min" (or "s", "h"), or time_format = "serial" for a spreadsheet\'s '
                "days. If they are no times, set `time_column`.",
                key="time_units",
            )
    except InputError as error:
        raise error.in_file(table.file) from None
    if (far := ~((clock.seconds > -_LONGEST / 4) & (clock.seconds < _LONGEST))).any():
        raise table.fault(column, int(far.argmax()), "is too large for a time. Correct it.")
    return clock


def _are_unix_times(name: str, low: float, high: float) -> bool:
    least = 1e8 if re.search("epoch|unix|stamp", name) else 1e9
    return any(low > least * scale and high < 5e9 * scale for scale in (1, 1000))


def _in_zones(clock: Clock, table: Table, column: int, hints: SeriesFile) -> Clock:
    names, offsets = np.array(table.text(column), dtype=object), np.empty(len(table.lines))
    for name in dict.fromkeys(names):
        rows = np.flatnonzero(names == name)
        try:
            offset = utc_offset(name)
            offsets[rows] = (
                clock.take(rows).in_zone(read_zone(name)).offsets if offset is None else offset
            )
        except InputError:
            if hints.time_zone is not None:
                return clock
            complaint = 'is no known time zone. Set one, like time_zone = "-07:00".'
            raise table.fault(column, int(rows[0]), complaint, "time_zone") from None
    return Clock.zoned(clock.seconds, offsets)
