"""Dates as people write them: 2024-01-31, 31.01.2024, 1/31/24, 31 Jan 2024, 20240131, 45322."""

import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta

from ..errors import shown
from .conventions import DATE_ORDERS, CellError

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_LONG = 100  # no date is; and on long text, _TIME takes a time that grows with the square
_TIME = re.compile(r"[T ,]+\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$", re.I)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.I)
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{4}|\d\d)", re.ASCII)
_SERIAL = re.compile(r"[1-7]\d{4}(\.\d+)?", re.ASCII)
_SERIAL_ZERO = date(1899, 12, 30)
_SPELLINGS = [
    re.compile(pattern, re.ASCII | re.I)
    for pattern in (
        r"(?P<y>\d{4})[-/. ](?P<m>\d\d?|[a-z]{3,9})([-/. ](?P<d>\d\d?))?",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d\d?)(st|nd|rd|th)?[-/. ]*(?P<m>[a-z]{3,9})[-/., ]*(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]{3,9})[-/. ]+(?P<d>\d\d?)(st|nd|rd|th)?[-/, ]+(?P<y>\d{4}|\d\d)",
        r"(?P<m>\d\d?|[a-z]{3,9})[-/. ]+(?P<y>\d{4})",
    )
]


def parse_dates(texts: Sequence[str], order: str | None, note: Callable[[str], None]) -> list[date]:
    """Each text's day as written, without its time. A month stands for its first day.

    Without `order`, some day above 12 must show it. Raises `CellError`.
    """
    days = [_TIME.sub("", _WEEKDAY.sub("", text)) if len(text) < _LONG else "" for text in texts]
    order = order or _order(days)
    if serial := next(filter(_SERIAL.fullmatch, days), None):
        note(
            f"read {serial} as a spreadsheet's number for {_day(serial, order)}, and others alike."
        )
    parsed = []
    for at, text in enumerate(days):
        try:
            parsed.append(_day(text, order))
        except ValueError:
            how = f" written {order}" if _YEAR_LAST.fullmatch(text) else ", such as 2024-01-31"
            raise CellError(at, f"is not a date{how}") from None
    return parsed


def _order(days: Sequence[str]) -> str:
    shown_by: dict[str, int] = {}
    doubt = None
    for at, text in enumerate(days):
        if parts := _YEAR_LAST.fullmatch(text):
            first, second = int(parts[1]), int(parts[2])
            if (first > 12) != (second > 12):
                shown_by.setdefault(DATE_ORDERS[second > 12], at)
            elif first != second and first <= 12 and doubt is None:
                doubt = at
    if len(shown_by) > 1:
        earlier, later = sorted(shown_by.values())
        raise CellError(later, f"has day and month in another order than {shown(days[earlier])}")
    if not shown_by and doubt is not None:
        raise CellError(
            doubt,
            "has a day that could be a month; write dates as 2024-01-31, "
            "or set the option dates to day-first or month-first",
        )
    return next(iter(shown_by), DATE_ORDERS[0])


def _day(text: str, order: str) -> date:
    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(int(float(text)))
    if parts := _YEAR_LAST.fullmatch(text):
        day, month = (parts[1], parts[2]) if order == "day-first" else (parts[2], parts[1])
        return date(_year(parts[3]), int(month), int(day))
    for spelling in _SPELLINGS:
        if parts := spelling.fullmatch(text):
            return date(_year(parts["y"]), _month(parts["m"]), int(parts.groupdict().get("d") or 1))
    raise ValueError(text)


def _year(digits: str) -> int:
    """Two digits are a year from 1969 to 2068, as in POSIX."""
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return [name.startswith(text.lower()) for name in _MONTHS].index(True) + 1
