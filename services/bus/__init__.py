"""Kafka: topics, clients, and a local broker for trials."""
