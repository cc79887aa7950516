"""RouteSwarm plans vehicle routes with time windows."""

__version__ = "1.0.0"
