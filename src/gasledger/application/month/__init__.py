"""How far a month's work has come."""
