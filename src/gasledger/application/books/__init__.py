"""Exports, the journal and the month at a glance."""
