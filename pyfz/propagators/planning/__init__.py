"""Calendars, stocks and setups."""
