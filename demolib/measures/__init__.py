"""Measures of one population: life tables, mortality, fertility, graduation."""
