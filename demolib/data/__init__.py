"""The bundled countries and the textbook tables."""
