"""How money is computed. Pure: no I/O and no clock."""

# Each issued charge records this. Raise it with any change that alters a result, and keep the old behaviour in
# `gasledger_projections.superseded`, so that the change shows as a correction and old bills replay.
RULES_VERSION = 3
