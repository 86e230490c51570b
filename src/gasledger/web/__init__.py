"""The desk: server-rendered pages and a JSON API over the application layer."""
