"""Routes, their schedule, and the debit requests of each."""

ENGLISH = {
    "route.debit_before_reading": "A debit date must come after its reading day, {day}. Check both.",
    "route.debit_too_late": (
        "This is more than three months after the reading day, {day}. Check the year and the month."
    ),
    "route.in_another_request": (
        "{count:,} contract is already in another request for {day}, so it is not in this file: {contracts}",
        "{count:,} contracts are in other requests for {day}, and so not in this file, such as {contracts}",
    ),
    "route.no_contracts": "No contract is on route {route} yet.",
    "route.no_such_round": "That round is not in the schedule. Choose one on the page of routes.",
    "route.not_its_debit_date": (
        "The schedule debits route {route} on {dates}, and this request is for {day}. It takes no debt before the "
        "date that its invoice gave."
    ),
    "route.not_on_it": "{contract} is not on route {route} on {day}. Give only one of the two.",
    "route.not_taken_over": (
        "{contract} has no route, though meter {meter} was on route {route}. Give it one, or no round will list it."
    ),
    "route.of_contract": "contract {contract}",
    "route.of_route": "route {route}",
    "route.of_the_book": "all contracts",
    "route.other_debit_dates": "The round of route {route} on {day} is recorded with other debit dates.",
    "route.other_requests": "The requests for {day} are for {requests}. Each has its own file, so choose one of them.",
    "route.round_on_record": "Route {route} is recorded as being read on {day}.",
    "route.schedule_it_first": "{unknown} If it is a new route, add its rounds to the schedule first.",
    "route.second_debit_alone": "A second debit date needs a first. Give both, or only the first.",
    "route.second_debit_too_soon": "The second debit date must come after the first, {day}. Check both.",
    "route.two_rounds": "Row {row} already has a round of route {route} on this day. Keep only one of them.",
    "route.unknown": "The route {route} is unknown.",
}
