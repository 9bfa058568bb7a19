"""How a sweep is executed: cut into chunks, sent to workers, and kept until it ends."""
