"""From readings to periods and their usage."""
