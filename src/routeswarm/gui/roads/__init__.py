"""Roads in the window: choosing them, the street map, and placing addresses."""
