"""The packing constraints."""
