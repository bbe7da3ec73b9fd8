"""Reading a user's own file: cells, then their layout, then the table that was asked for."""
