"""Forecasts with probabilities."""
