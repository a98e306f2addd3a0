"""Alembic's entry point. It is handed a connection, since a socket's URL does not survive its settings."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table="hazardline_revision")
with context.begin_transaction():
    context.run_migrations()
