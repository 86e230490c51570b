"""A tariff version in the form of printed terms, for a clerk to check against the paper."""
