"""Replay, history, verification, seals and rebuilding."""
