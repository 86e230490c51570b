"""Tariffs, and the prices, tax rates and holidays that they are applied with."""
