"""What staff need with a customer on the phone or at the counter: how the account stands, its letters, and notes."""
