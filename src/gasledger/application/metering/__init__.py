"""Meter readings, and releasing those that are held."""
