"""`python -m services` is the `hazardline` command."""

from services.cli import main

main()
