"""Alembic's entry point. The caller passes a connection: a socket's URL does not survive Alembic's settings."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table="hazardline_revision")
with context.begin_transaction():
    context.run_migrations()
