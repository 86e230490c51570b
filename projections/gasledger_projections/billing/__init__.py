"""Gas bills, late charges, settlements, corrections and compensations."""
