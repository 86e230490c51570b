"""The Contract aggregate: its state, its commands and the checks behind them."""
