"""The main window: its parts, and the flows that open, save and export."""
