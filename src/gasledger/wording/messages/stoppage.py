"""Stopping supply for arrears, and resuming it."""

ENGLISH = {
    "stoppage.no_reading": "It is empty. The meter is read when supply is stopped or resumed, so give its dial.",
}
