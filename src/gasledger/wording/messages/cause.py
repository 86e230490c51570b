"""Why an event came about."""

ENGLISH = {
    "cause.all": "{causes:;}",
    "cause.change": "{change:@change} on {on:date}",
    "cause.charge": "{kind:@kind} issued",
    "cause.dispute": "dispute {dispute}, proposed by {by}",
    "cause.eligibility_lost": "eligibility lost on {on:date}",
    "cause.late_payment": "a payment recorded late",
    "cause.late_reading": "a late reading",
    "cause.overestimate": "the reading of {on:date} showed that the estimate was too high",
    "cause.override": "accepted by override: {reason}",
    "cause.prices": "prices for {month:month}",
    "cause.refund": "a refund",
    "cause.released_period": "a released period",
    "cause.reversed_payment": "a reversed payment",
    "cause.revised_contract": "revised contract facts",
    "cause.sub_meter": "a sub-meter's readings",
    "cause.tariff": "{tariff} from {on:date}",
    "cause.tax_rate": "the tax rate from {on:date}",
    "cause.trade_statistics": "trade statistics for {month:month}",
    "cause.with_words": "{cause}: {words}",
}
