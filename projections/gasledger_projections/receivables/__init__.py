"""What an account owes, and how much of its past is kept at hand."""
