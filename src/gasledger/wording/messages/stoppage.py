"""Stopping supply for arrears, and resuming it."""

ENGLISH = {
    "stoppage.already_resumed": (
        "Supply to {contract} was resumed on {day}, and no stop is recorded since. Record that stop first, or void "
        "the resumption if its day is wrong."
    ),
    "stoppage.already_stopped": (
        "Supply to {contract} is already stopped, since {day}. Record its resumption first, or void that stop if its "
        "day is wrong."
    ),
    "stoppage.leaves_a_resumption": (
        "That would leave the resumption of {contract} on {day} with no stop before it. Give the right stop in the "
        "same file, or void that resumption first."
    ),
    "stoppage.leaves_two_stops": (
        "That would stop {contract} on {first} and again on {day}, with no resumption between. Give the resumption in "
        "the same file, or void the later stop first."
    ),
    "stoppage.no_reading": "It is empty. The meter is read when supply is stopped or resumed, so give its dial.",
    "stoppage.not_stopped": (
        "Supply to {contract} is not recorded as stopped by {day}, so it cannot be resumed. Record the stop first, or "
        "check the meter and the date."
    ),
    "stoppage.rounds_left": (
        "{contract} ends on {end}, so what the rounds have read since then is kept as readings of an empty flat."
    ),
    "stoppage.say_which": (
        "Supply was stopped or resumed at meter {meter} on {day}. To mend that reading, give its kind: stop or "
        "resume. If it never happened, void it."
    ),
    "stoppage.state_the_usage": (
        "Say how much of the gas that passed since the stop of {day} {contract} is to pay for. A usage of 0 bills none."
    ),
    "stoppage.stays": "The stop or resumption at meter {meter} on {day} still stands. If it never happened, void it.",
    "stoppage.stopped_on_resuming": (
        "Supply to {contract} was resumed on {day}, so it cannot be stopped again that day. If it stayed off, void "
        "that resumption."
    ),
    "stoppage.whole_day_voided": (
        "This voids every reading of meter {meter} on {day}: {kinds:each@reading}. Enter again any that was right."
    ),
}
