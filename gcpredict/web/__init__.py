"""The local page: a request in, one workflow call, and its result as JSON. The report needs no extra."""
