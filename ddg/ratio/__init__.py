"""The cycle with the least ratio of weight to time."""
