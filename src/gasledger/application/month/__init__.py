"""What is monthly: prices and totals."""
