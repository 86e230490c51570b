"""The bill run, corrections, holds, compensations and printed bills."""
