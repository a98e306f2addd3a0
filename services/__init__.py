"""The pipeline around the numeric core. Its public face is the `hazardline` command."""

__all__: list[str] = []
