"""Ladders as files hold them."""
