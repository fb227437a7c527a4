"""What the training data say of each compound that they have, beyond the sum."""
