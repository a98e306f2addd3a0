"""Numbers of things, in messages."""


def counted(count: int, one: str, many: str = "") -> str:
    """`counted(1, "tick")` is "1 tick", and `counted(2, "trade has", "trades have")` is "2 trades have"."""
    return f"{count} {one if count == 1 else many or one + 's'}"
