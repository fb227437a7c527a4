"""From a user's hit table to its peaks."""
