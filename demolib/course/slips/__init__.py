"""Telling a beginner what went wrong in her code, with one module for each kind of slip.

`place` finds her line and the values in it. `syntax`, `names`, `labels`, `values` and `calls`
explain errors, and `silent` the slips that raise none. `explain` asks them in turn, and `watch`
connects all this to a notebook.
"""
