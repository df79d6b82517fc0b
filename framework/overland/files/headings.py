"""Parts a column's heading into its name and its units."""

import re
import unicodedata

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
_SCALES = (
    (r"(\d*[.,]?\d+) ?(?=[a-zA-Z])", None),
    (r"1/10(?:th)? ?(?!\d)|tenths? (?:of (?:an? )?)?|(?<=[a-z]) ?/ ?10$", 0.1),
    (r"1/100(?:th)? ?(?!\d)|hundredths? (?:of (?:an? )?)?|(?<=[a-z]) ?/ ?100$", 0.01),
)


def split_heading(heading: str) -> tuple[str, str | None]:
    """The lower-case name and the units, from the likes of `Depth (mm)` or `rain_mm_h`."""
    heading = " ".join(tidy(heading[:_LONGEST]).split())
    if heading.isupper():  # a gauging in capitals is not in megalitres a second
        heading = re.sub(r"(?<![A-Z])ML(?=[/_ ]+(?:S|SEC|MIN)\b)", "mL", heading)
    brackets = list(_BRACKETS.finditer(heading))
    known = [found for found in brackets if is_units(found[1] or found[2] or "")]
    if known:
        return _without(heading, known[-1])
    name, found_units = _split_suffix(_BRACKETS.sub("", heading).strip())
    if found_units is None and brackets:
        return _without(heading, brackets[-1])
    return name, found_units


def split_scale(text: str) -> tuple[float, str]:
    """The factor and the plain units in the likes of `0.1 mm`, `1/10 mm` or `tenths of mm`."""
    text = text.strip()
    for pattern, scale in _SCALES:
        found = re.search(pattern, text, re.IGNORECASE)
        if found and (found.start() == 0 or found.end() == len(text)):
            return scale or float(found[1].replace(",", ".")), text.replace(found[0], "", 1)
    return 1.0, text


def is_units(text: str) -> bool:
    """Whether text is everyday units, perhaps scaled (`0.1 mm`) or by the interval (`mm/5 min`)."""
    return units.is_common(re.sub(r"(?<=/) ?\d+ ?", "", split_scale(text)[1]))


def words_of(heading: str) -> str:
    """The words of a heading, in lower case and without accents: `dateTime.1` is `date time 1`."""
    plain = unicodedata.normalize("NFKD", heading[:_LONGEST])
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    parted = re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])", " ", plain)
    return " ".join(re.findall(r"[^\W\d_]+|\d+|#", parted.lower()))


def spelling(name: str) -> str:
    """A name as it is compared: case, spaces and underscores do not count."""
    return re.sub(r"[\s_-]+", " ", tidy(name).lower()).strip()


def _without(heading: str, bracket: re.Match[str]) -> tuple[str, str | None]:
    name = f"{heading[: bracket.start()].rstrip(' _,')} {heading[bracket.end() :].strip()}"
    return name.strip().lower(), (bracket[1] or bracket[2] or "").strip() or None


def _split_suffix(heading: str) -> tuple[str, str | None]:
    lower = heading.lower()
    if re.fullmatch(r"[a-z][\w.]*\.[\w.]*", lower):  # R writes `rain (mm/h)` as `rain..mm.h.`
        name, found = _split_suffix(re.sub(r"\.+", "_", heading).strip("_"))
        if found:
            return name, found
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
