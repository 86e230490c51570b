"""Routes, and the schedule of their rounds."""
