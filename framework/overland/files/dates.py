"""Reads dates and times of day in their usual spellings."""

import datetime
import re
import warnings
from collections.abc import Collection, Sequence

import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.cells import BadCell, tidy
from overland.files.zones import fixed_zone, utc_offset

DAY = 86400.0
EPOCH = datetime.datetime(1970, 1, 1)

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: n for n, name in enumerate(_NAMES.split(), 1) for size in (3, 4, None)}
# German, French, Spanish, Portuguese and Italian, where they differ
_FOREIGN = (
    "januar janv ene gen, februar fev fév févr, mär mrz märz mars, avr abr, mai mag, juni juin giu,"
    "juli juil lug, août ago, set, okt oktober out ott,, dez dezember déc dic"
)
_MONTHS |= {name: n for n, names in enumerate(_FOREIGN.split(","), 1) for name in names.split()}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *")
_NUMERIC = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})\.?|(\d{4})()(\d\d)(\d\d)")
_COMPACT = re.compile(r"(\d{8})[T _]?(\d\d)(\d\d)?(\d\d)?(Z?)")
_TIME = re.compile(
    r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])(?:\.?m\.?|\b))? ?(.*)"
)
_ISO = re.compile(r"[12]\d{3}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?")
_PIVOT = 50  # two-digit years from here on are of the twentieth century
_EXAMPLE = "Write it like 2020-06-30 14:05."


def read_stamps(cells: Sequence[str], order: str | None) -> tuple[Array, Array | None, bool]:
    """Seconds on the face of the clock, their offsets from UTC if any, and whether they are dated.

    Dated times count from 1970. Each distinct date and time of day is parsed only once.
    """
    if (iso := _iso_stamps(cells)) is not None:
        return iso, None, True
    dates: dict[str, int] = {}
    times: dict[str, int] = {}
    date_of, time_of = [], []
    for cell in cells:
        colon = cell.find(":")
        if colon > 8 and cell[colon - 3] in " T":
            date, time = cell[: colon - 3], cell[colon - 2 :]
        else:
            date, time = _split(cell)
        date_of.append(dates.setdefault(date, len(dates)))
        time_of.append(times.setdefault(time, len(times)))
    dated = any(dates)
    try:
        days = _days(dates, order) if dated else np.zeros(1)
    except BadCell as bad:
        raise BadCell(cells[date_of.index(dates[bad.cell])], bad.complaint, bad.key) from None
    try:
        seconds, offsets = np.array([_time_of_day(time, dated) for time in times]).T
    except BadCell as bad:
        raise BadCell(cells[time_of.index(times[bad.cell])], bad.complaint) from None
    face, unzoned = days[date_of] * DAY + seconds[time_of], np.isnan(offsets)
    if unzoned.all():
        return face, None, dated
    if unzoned.any():
        cell = cells[time_of.index(int(unzoned.argmax()))]
        raise BadCell(cell, "has no time zone, and other rows have one. Give all or none.")
    return face, offsets[time_of], dated


def read_formatted(cells: Sequence[str], pattern: str) -> tuple[Array, Array | None, bool]:
    """As `read_stamps`, by a pattern of `strptime`. 24:00 is the end of its day."""
    known = {}
    for cell in dict.fromkeys(cells):
        text = " ".join(tidy(cell).split())
        for own, days in ((pattern, 0), (pattern.replace("%H", "24"), 1)):
            try:
                known[cell] = datetime.datetime.strptime(text, own) + datetime.timedelta(days)
                break
            except (ValueError, OverflowError, re.error):
                continue
        else:
            raise BadCell(cell, f'does not fit "{pattern}". Correct one.', "time_format")
    moments = [known[cell] for cell in cells]
    face, dated = np.array(list(map(face_of, moments))), bool(re.search("%[Yy]", pattern))
    if not dated:
        return face - face_of(datetime.datetime(1900, 1, 1)), None, False
    offsets = [span.total_seconds() for m in moments if (span := m.utcoffset()) is not None]
    return face, np.array(offsets) if offsets else None, True


def read_moment(text: str) -> datetime.datetime:
    """One date, with its time and zone if it has them."""
    try:
        face, offsets, dated = read_stamps([text.strip()], None)
    except BadCell as bad:
        unclear = "may have the day or the month first." if bad.key else "is not a date and time."
        raise InputError(f"'{text}' {unclear} {_EXAMPLE}") from None
    if not dated:
        raise InputError(f"'{text}' has no date. {_EXAMPLE}")
    return moment_of(float(face[0]), None if offsets is None else float(offsets[0]))


def moment_of(face: float, offset: float | None) -> datetime.datetime:
    """The date and time that a clock shows `face` seconds after it showed 1970."""
    moment = EPOCH + datetime.timedelta(seconds=round(face, 3))
    return moment if offset is None else moment.replace(tzinfo=fixed_zone(offset))


def face_of(moment: datetime.datetime) -> float:
    return (moment.replace(tzinfo=None) - EPOCH).total_seconds()


def read_date_order(given: object) -> str:
    """`dmy`, `mdy` or `ymd`, from those or the likes of `day-first` and `mm/dd/yyyy`."""
    text = re.sub(r"day|month|year", lambda word: word[0][0], str(given).lower())
    letters = "".join(dict.fromkeys(re.sub(r"first|[^a-z]|h.*", "", text)))
    for order in ("dmy", "mdy", "ymd"):
        if letters and order.startswith(letters):
            return order
    raise InputError(f'{given!r} is not known. Give "dmy", "mdy" or "ymd".')


def _iso_stamps(cells: Sequence[str]) -> Array | None:
    """NumPy reads the commonest spelling many times faster."""
    if len(cells) < 100 or not _ISO.fullmatch(cells[0]) or len(set(map(len, cells))) > 1:
        return None
    try:
        with warnings.catch_warnings(action="error"):  # it warns of a zone
            seconds = np.array(cells, dtype="datetime64[s]").astype(float)
    except (ValueError, Warning):
        return None
    return seconds if np.abs(seconds).max() < 3e10 else None


def _split(cell: str) -> tuple[str, str]:
    cell = tidy(cell)
    if compact := _COMPACT.fullmatch(cell):
        return compact[1], f"{compact[2]}:{compact[3] or '00'}:{compact[4] or '00'}{compact[5]}"
    cell = re.sub(r"(?<![\d:./-])([0-2]\d)([0-5]\d)(?= ?(?:UTC|GMT|Z)$)", r"\1:\2", cell)
    cell = re.sub(r"(?<=\d)h(?=\d\d)", ":", re.sub(r"(?<=T\d\d)$", ":00", cell))
    time = re.search(r"(?<!\d)\d+:\d\d", cell)
    return (cell[: time.start()].rstrip(" T_,"), cell[time.start() :]) if time else (cell, "")


def _time_of_day(text: str, dated: bool) -> tuple[float, float]:
    if not text and dated:
        return 0.0, np.nan
    time = _TIME.fullmatch(text.strip().lower())
    if time is None or (dated and int(time[1]) > 24) or (time[4] and int(time[1]) > 12):
        raise BadCell(text, f"is not a time. {_EXAMPLE}")
    hours = int(time[1]) % 12 + 12 * (time[4] == "p") if time[4] else int(time[1])
    offset = utc_offset(time[5]) if time[5] else np.nan
    if offset is None:
        raise BadCell(text, "ends in no known time zone. Write it as an offset, such as -07:00.")
    return hours * 3600 + int(time[2]) * 60 + float((time[3] or "0").replace(",", ".")), offset


def _days(dates: Collection[str], order: str | None) -> Array:
    """Days since 1970, in the one order of day, month and year that suits every date."""
    parts = [_parts(date) for date in dates]
    orders = [order] if order else ["dmy", "mdy", "ymd"]
    if not order and all(re.fullmatch(r"\d\d?\. ?\d\d?\..*", date) for date in dates):
        orders.remove("mdy")  # nobody who writes points puts the month first
    tried = {own: np.array([_day(found, own) for found in parts]) for own in orders}
    valid = {own: days for own, days in tried.items() if not np.isnan(days).any()}
    if not valid:
        best = min(tried.values(), key=lambda days: np.isnan(days).sum())
        remedy = f"in the order {order}. Correct it, or the order." if order else f". {_EXAMPLE}"
        date = list(dates)[int(np.isnan(best).argmax())]
        raise BadCell(date, f"is not a date {remedy}".replace(" .", "."))
    if "ymd" in valid and len(valid) > 1:
        # Two-digit years come last, unless that scatters the rows over many more years.
        year_first = valid.pop("ymd")
        if 20 * np.ptp(year_first) < min(np.ptp(days) for days in valid.values()):
            return year_first
    first, *others = valid.values()
    if others and (differs := first != others[0]).any():
        raise BadCell(
            list(dates)[int(differs.argmax())],
            'may have the day or the month first. Set date_order = "dmy" or "mdy".',
            "date_order",
        )
    return first


def _parts(date: str) -> tuple[list[str], str | None]:
    """Three numbers, and their order where the spelling shows it."""
    text = _WEEKDAY.sub("", tidy(date).lower()).rstrip(" ,")
    if numeric := _NUMERIC.fullmatch(text):
        first, _, second, third = (part for part in numeric.groups() if part is not None)
        return [first, second, third], "ymd" if len(first) == 4 else None
    words = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text))
    months = [word in _MONTHS for word in words]
    if len(words) != 3 or months[2] or sum(months) != 1:
        return [], None
    order = "mdy" if months[0] else "ymd" if len(words[0]) == 4 else "dmy"
    return [str(_MONTHS.get(word, word)) for word in words], order


def _day(found: tuple[list[str], str | None], order: str) -> float:
    parts, own = found
    try:
        year, month, day = (parts[(own or order).index(letter)] for letter in "ymd")
        century = {4: 0, 2: 1900 if int(year) >= _PIVOT else 2000}[len(year)]
        date = datetime.datetime(int(year) + century, int(month), int(day))
    except (IndexError, KeyError, ValueError, OverflowError):
        return np.nan
    return (date - EPOCH).days if 1 < date.year < 9000 else np.nan
