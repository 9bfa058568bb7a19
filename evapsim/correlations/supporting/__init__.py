"""What every tube needs besides: single phase, void fraction, blends and return bends."""
