"""The local page: requests in, one workflow call each, and its result as JSON. Only `app` and `server` need the extra."""
