"""Both stages in one process, with no broker: `price`, `replay` and the demo."""
