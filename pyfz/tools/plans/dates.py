"""Turning the model's times into dates."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from pyfz.core.errors import InputError

UNITS = ("second", "minute", "hour", "day", "week")


class Calendar(NamedTuple):
    """Time 0 is `origin`, if there is one, and every unit is as long: there are no days off."""

    origin: datetime | None
    unit: str

    def moment(self, time: float) -> datetime | float:
        if self.origin is None:
            return time
        try:
            return self.origin + time * timedelta(**{f"{self.unit}s": 1})
        except OverflowError:
            raise InputError(
                f"time {time} in {self.unit}s from {self.origin:%Y-%m-%d} is beyond the calendar; "
                "is --unit right?"
            ) from None

    def text(self, time: float) -> str:
        """In ISO 8601, which spreadsheets read, and no finer than the unit needs."""
        moment = self.moment(time)
        if not isinstance(moment, datetime):
            return str(time)
        if self.unit in ("day", "week") and moment.time() == datetime.min.time():
            return moment.date().isoformat()
        return moment.isoformat(" ", "seconds" if self.unit == "second" else "minutes")


def calendar_from(start: str | date | None, unit: str | None) -> Calendar:
    if unit not in (None, *UNITS):
        raise InputError(f"the unit must be one of {', '.join(UNITS)}, not {unit!r}")
    if start is None:
        if unit is not None:
            raise InputError("--unit needs --start-date")
        return Calendar(None, "day")
    try:
        return Calendar(datetime.fromisoformat(str(start)).replace(tzinfo=None), unit or "day")
    except ValueError:
        raise InputError(
            f"--start-date: expected a date such as 2027-03-01 or 2027-03-01T08:00, not {start!r}"
        ) from None
