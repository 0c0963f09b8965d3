"""The dashboard's pages and the HTTP API."""
