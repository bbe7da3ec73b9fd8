"""Projections: what follows from stated assumptions."""
