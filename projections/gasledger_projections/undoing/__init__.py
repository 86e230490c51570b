"""What a history is without one of its batches: what depends on that batch, and the events that take it back."""
