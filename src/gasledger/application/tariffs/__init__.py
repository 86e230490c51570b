"""Tariff versions, fuel prices, tax rates, holidays and quotes."""
