"""Published figures beside ours. `python -m tests.validation` prints them, and pytest checks them."""
