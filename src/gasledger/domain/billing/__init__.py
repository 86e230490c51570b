"""How late a bill was paid, and the concessions that can be made on it."""
