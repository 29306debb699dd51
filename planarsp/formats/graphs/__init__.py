"""The formats that are made for graphs."""
