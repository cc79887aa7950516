"""The open problem and plan, and every way to change them. No widgets."""

from routeswarm.gui.document.document import Document
from routeswarm.gui.document.edits import UNSERVED, Target
from routeswarm.gui.document.preview import Preview
from routeswarm.gui.document.runs import Run
from routeswarm.gui.document.selection import Selection

__all__ = ["UNSERVED", "Document", "Preview", "Run", "Selection", "Target"]
