"""The map of the open plan, and a small one for dialogs."""

from routeswarm.gui.map.preview import PreviewMap
from routeswarm.gui.map.view import MapView

__all__ = ["MapView", "PreviewMap"]
