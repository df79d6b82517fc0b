"""What the words of a heading say about its column. A word is matched from its beginning."""

import re

from overland.files.headings import words_of

_PATTERNS = {
    "rain": r"\b(?:cum|acc|accum|tot|total|daily|hourly|event|sum)?(?:rain|precip|pre?cp)"
    r"|\b(?:ppt|pcp|pr?|rr|tips?|events?)\b|\bintensi|niederschlag|\bregen"
    r"|\b(?:pluie|pluvio|lluvia|chuva|pioggia|neerslag)",
    "evaporation": r"\bevap|\bp?eto?\b",
    "discharge": r"\bdischarge|flow(?!er)|\brunoff|\bq(?:obs)?\b|abfluss|durchfluss"
    r"|\b(?:debit|caudal|vazao|portata)",
    "stage": r"\b(?:stage|depth|tide|tailwater|elev|pegel|wasserstand)|level\b|height",
    "other": r"\b(?:stage|snow|wind|veloc|temp(?![so]\b)|infiltr|humid|batt|volt|press|sediment"
    r"|drain|soil|moist|irrig|elev|lat|lon)|(?:level|speed)\b|(?:air|water)temp"
    r"|(?<!rain )(?<!rainfall )(?<!precipitation )height"
    r"|\b(?:flag|quality|qc|code|cd|status|id|no|record|index|row)\b|^#$",
    "statistic": r"\b(?:max|maximum|minimum|peak|gust|std|sunrise|sunset|probability)\b",
    "flag": r"\b(?:flags?|quality|qc|qf)\b",
    "station": r"^(?:cod |code |id )?(?:station|site|gau?ge|run|plot|stn|estac[a-z]+)s?"
    r"(?: ?(?:id|no|name|number|code))?$",
    "time": r"^t$|\b(?:since|elapsed|epoch|unix|datum|temps|tempo|tiempo|fecha|hora|heure|hhmm)\b"
    r"|\b(?:time|date|zeit)|(?:time|stamp|zeit)s?\b",
    "start": r"\b(?:start|begin|beginning|from)\b|^(?:start|begin)(?:time|date)",
    "end": r"\b(?:end|ending|stop|to|until)\b|^end(?:time|date)",
    "length": r"\b(?:duration|interval|dt)\b",
    "zone": r"^(?:tz(?: cd)?|time ?zone|zone|utc offset)$",
    "rate": r"\b(?:rain)?rate\b|\bintensi",
    "cumulative": r"cumul|accum|\b(?:cum|acc|running)\b|\bcumrain|kumul|acumul",
    "increment": r"increment|\bincr?\b|\b(?:per|in) (?:interval|step)|preceding",
    "tips": r"\btips\b",
    "preceding": r"preceding|previous",
    "daily": r"\b(?:daily|today|day\b|since midnight|since 9)",
    "year": r"^(?:year|yr|yy|yyyy|jahr|ano|annee|anno)$",
    "month": r"^(?:month|mon?|mm|monat|mes|mois|mese)$",
    "day": r"^(?:day|dy|dd|da|tag|dia|jour|giorno)$",
    "day of year": r"^(?:doy|j ?day|julian(?: day)?|day of year|year ?day)$",
    "hour": r"^(?:hours?|hr|hh|stunde|hora|heure|ora)(?: [a-z]{3})?$",
    "minute": r"^(?:minutes?|min?|mn|mm|minuto)$",
    "second": r"^(?:seconds?|sec|ss)$",
}


def says(heading: str, *meanings: str) -> bool:
    """Whether a heading has words for any of the meanings, such as "rain" or "end"."""
    words = words_of(heading)
    return any(re.search(_PATTERNS[meaning], words) for meaning in meanings)
