"""What a customer's paper says, from the events up to it alone. So a reprint is the same page."""
