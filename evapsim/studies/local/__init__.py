"""Every model at local states, for `point`."""
