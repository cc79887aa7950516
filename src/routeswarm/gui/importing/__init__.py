"""From a planner's file or pasted rows to a problem, asking only what must be asked."""

from routeswarm.gui.importing.flow import import_file, import_orders, import_pasted

__all__ = ["import_file", "import_orders", "import_pasted"]
