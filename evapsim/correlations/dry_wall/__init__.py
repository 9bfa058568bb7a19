"""Where the wall dries out, and the mist flow beyond."""
