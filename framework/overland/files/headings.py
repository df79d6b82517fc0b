"""Parts a column's heading into its name and its units."""

import re

from overland.base import units
from overland.files.cells import tidy

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")
_TIME = r"s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?"
_LENGTH = r"mm|cm|m|km|in|inch|inches|ft|feet|met(?:er|re)s|millimet(?:er|re)s"
_AMOUNT = rf"(?:{_LENGTH})[23]?|l|ml|lit(?:er|re)s|kg|t"
_WHOLE = r"ha|ac|acres|cfs|cms|cumecs|lps|gpm|percent|pct|deg|degrees|rad|pa|degc|degf"
_JOINED = {"m3s": "m3/s", "ft3s": "ft3/s", "m2s": "m2/s", "mmh": "mm/h", "mmhr": "mm/h"}
_JOINED |= {"mmph": "mm/h", "inhr": "in/h", "iph": "in/h", "mps": "m/s", "fps": "ft/s"}
_SUFFIX = re.compile(
    rf"(?P<name>.*?)(?:[_ ]in)??(?:^|[_ ])(?:"
    rf"(?P<top>{_AMOUNT})[_ ](?:per[_ ])?(?P<bottom>\d*(?:{_TIME})|ha|ac|acre|m2|ft2|(?P=top))"
    rf"|(?P<one>(?:{_LENGTH})[23]?|l|kg|{_WHOLE}|{'|'.join(_JOINED)})"
    r")(?P<after>[_ ](?:tot|total|sum|cum|cumulative|avg|mean|obs|observed))?"
)
# `rate_min` is no rate in minutes, so a unit of time counts only after a word for time.
_TIMED = re.compile(
    rf"(?:(?P<name>t|.*?(?:time|elapsed|start|begin|end|stop|duration|interval|zeit|temps|tiempo))"
    rf"(?:[_ ]in)?[_ ])?(?P<units>{_TIME})"
)
_TRAILING = re.compile(r"(.+?)(?:\s*,\s*|\s+/\s+|\s+in\s+|[ _/])(\S+)")
_LONGEST = 200


def split_heading(heading: str) -> tuple[str, str | None]:
    """The lower-case name and the units, from the likes of `Depth (mm)` or `rain_mm_h`."""
    heading = " ".join(tidy(heading[:_LONGEST]).split())
    brackets = list(_BRACKETS.finditer(heading))
    known = [found for found in brackets if is_units(found[1] or found[2] or "")]
    if known:
        return _without(heading, known[-1])
    name, found_units = _split_suffix(_BRACKETS.sub("", heading).strip())
    if found_units is None and brackets:
        return _without(heading, brackets[-1])
    return name, found_units


def is_units(text: str) -> bool:
    """Whether text is everyday units, perhaps scaled (`0.1 mm`) or by the interval (`mm/5 min`)."""
    return units.is_common(re.sub(r"^[\d.]+ ?(?=[a-zA-Z])|(?<=/) ?\d+ ?", "", text.strip()))


def spelling(name: str) -> str:
    """A name as it is compared: case, spaces and underscores do not count."""
    return re.sub(r"[\s_-]+", " ", tidy(name).lower()).strip()


def _without(heading: str, bracket: re.Match[str]) -> tuple[str, str | None]:
    name = f"{heading[: bracket.start()].rstrip(' _,')} {heading[bracket.end() :].strip()}"
    return name.strip().lower(), (bracket[1] or bracket[2] or "").strip() or None


def _split_suffix(heading: str) -> tuple[str, str | None]:
    lower = heading.lower()
    if len(lower) == 1 and lower != "%":  # h, d and t are symbols far more often than units
        return lower, None
    if timed := _TIMED.fullmatch(lower):
        return timed["name"] or lower, timed["units"]
    if suffix := _SUFFIX.fullmatch(lower):
        one, top, bottom = suffix["one"], suffix["top"], suffix["bottom"]
        if top == "ml" and "ML" in heading:
            top = "ML"
        found = _JOINED.get(one, one) if one else f"{top}/{bottom}"
        name = suffix["name"].rstrip(" ,/") + (suffix["after"] or "")
        return name or lower, {"percent": "%", "pct": "%", "pa": "Pa"}.get(found, found)
    if is_units(heading):
        return lower, heading
    for start in range(len(heading)):
        rest = _TRAILING.fullmatch(heading, start)
        if rest and is_units(rest[2]) and (re.search("[/%°^]", rest[2]) or "," in heading):
            return heading[: rest.end(1)].lower(), rest[2]
    return lower, None
