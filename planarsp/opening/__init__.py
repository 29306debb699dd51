"""Opening a file of any format: unpacking it, decoding it, and naming what is not read."""
