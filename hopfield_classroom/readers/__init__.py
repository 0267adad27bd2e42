"""Readers for the files that learners bring, and the small data that the course bundles."""
