"""A tariff version as a page of boxes, laid out like its printed terms."""
