"""The HTTP API. It calls what the pages call, so their roles, limits and history hold. See docs/api.md."""
