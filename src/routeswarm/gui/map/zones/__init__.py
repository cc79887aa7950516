"""Zones on the map: how they are shown, drawn and handed to drivers."""
