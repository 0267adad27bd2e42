"""What is done to whole notebooks. Only the `hopfield` command is public."""
