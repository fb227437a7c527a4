"""Any identifier to one checked structure, and its derivatives. Nothing here knows about retention."""
