"""The strip of days and the Week menu, which are there only while several days are planned."""
