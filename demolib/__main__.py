"""Lets `python -m demolib` stand in for the `demolib` command."""

from demolib.cli import main

if __name__ == "__main__":
    main(prog_name="demolib")
