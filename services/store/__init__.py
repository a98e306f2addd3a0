"""PostgreSQL: connecting, migrating, writing results and reading views."""
