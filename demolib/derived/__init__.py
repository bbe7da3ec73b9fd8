"""Forecasts derived from a population: labour force, households, housing, living arrangements."""
