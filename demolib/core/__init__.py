"""Age groups and the checks of input, and small helpers that every part may use."""
