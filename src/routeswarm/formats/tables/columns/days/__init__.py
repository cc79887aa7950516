"""What a table says of days: in its headers, in its cells and in its hours."""
