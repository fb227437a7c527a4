"""Cha and Lee's group and structure retention factors."""
