"""The compiled parts: plain functions over arrays, with no allocation and no global state."""
