"""What a history is without one of its batches: what rests on that batch, and the events that take it back."""
