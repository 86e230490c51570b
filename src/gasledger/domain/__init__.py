"""The events, and the aggregates that they fold into. Applying an event holds no rule."""
