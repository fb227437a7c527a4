"""What the hits of a whole run say about it."""
