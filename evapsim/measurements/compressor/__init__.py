"""Turn what a compressor's maker exports into a [compressor.map]."""
