"""Pictures, tables and sounds, one subject to a file."""
