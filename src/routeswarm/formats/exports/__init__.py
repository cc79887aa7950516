"""One module per export format; each has `render(schedule) -> bytes`."""
