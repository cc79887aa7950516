<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-routeswarm">
    <comment>RouteSwarm project</comment>
    <sub-class-of type="application/json"/>
    <icon name="routeswarm"/>
    <glob pattern="*.routeswarm"/>
  </mime-type>
</mime-info>
