"""What the studies share: solving the tubes side by side, searching, and labelling a result."""
