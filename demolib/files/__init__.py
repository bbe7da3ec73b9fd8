"""Users' files: reading tables, building a `Demography` from them, and writing Excel."""
