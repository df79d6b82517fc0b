"""Reads time zones."""

import datetime
import re

from overland.base.errors import InputError

# Hours east of Greenwich. Where a short name has several meanings, North America's is taken.
_HOURS = {
    name: hours
    for hours, names in {
        -11: "SST",
        -10: "HST",
        -9: "AKST HDT",
        -8: "PST AKDT",
        -7: "MST PDT",
        -6: "CST MDT",
        -5: "EST CDT",
        -4: "AST EDT",
        -3: "ADT",
        0: "Z UTC GMT WET",
        1: "CET MEZ BST WEST",
        2: "CEST MESZ EET SAST",
        3: "EEST",
        8: "AWST",
        9: "JST KST",
        9.5: "ACST",
        10: "AEST CHST GST",
        11: "AEDT",
        12: "NZST",
        13: "NZDT",
    }.items()
    for name in names.split()
}
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+]) ?(\d\d?)(?::?([0-5]\d))?")
_NAMES = "|".join(sorted(_HOURS.keys() - {"Z", "WET", "WEST"}))  # but those that are words too
_IN_HEADING = re.compile(rf"(?:UTC|GMT) ?[-+] ?\d\d?(?::?\d\d)?|(?<![A-Z])(?:{_NAMES})(?![A-Z])")


def utc_offset(text: str) -> float | None:
    """Seconds east of Greenwich, from the likes of `EST`, `-05:00` or `GMT+2`."""
    text = text.strip().upper().replace("−", "-")
    if text in _HOURS:
        return _HOURS[text] * 3600.0
    offset = _OFFSET.fullmatch(text)
    if offset is None or int(offset[2]) > 14:
        return None
    return float(f"{offset[1]}1") * (int(offset[2]) * 3600 + int(offset[3] or 0) * 60)


def offset_in_heading(heading: str) -> float | None:
    """The offset that a heading such as `Date Time, GMT-06:00` gives, unless it names two."""
    found = set(_IN_HEADING.findall(heading.upper()))
    return utc_offset(found.pop()) if len(found) == 1 else None


def fixed_zone(offset: float) -> datetime.tzinfo:
    return datetime.timezone(datetime.timedelta(seconds=offset))


def read_zone(text: str) -> datetime.tzinfo:
    """A zone from an offset, a short name, or a name such as `Europe/Berlin`."""
    if (offset := utc_offset(text)) is not None:
        return fixed_zone(offset)
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(text.strip())
    except (KeyError, ValueError, OSError):
        raise InputError(
            f'\'{text}\' is not a time zone. Give one like "UTC", "-07:00" or "Europe/Berlin".'
        ) from None
