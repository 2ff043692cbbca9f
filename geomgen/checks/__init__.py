"""Checks of a finished design: fabrication rules, and tolerance."""
