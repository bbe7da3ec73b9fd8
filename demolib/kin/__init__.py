"""Kinship: how many relatives people have, and will have."""
