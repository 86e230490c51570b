"""The words on a customer's paper, which is always in Japanese."""
