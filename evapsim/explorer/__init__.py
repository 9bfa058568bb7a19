"""A local page over the same calls as the commands. Every number and every word about a result comes from `output`."""
