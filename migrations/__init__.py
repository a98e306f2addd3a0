"""Alembic revisions of the risk database. `hazardline migrate` applies them."""

__all__: list[str] = []
