"""The frozen program's first lines."""

import os
import sys

from routeswarm.__main__ import main

# PyInstaller points these at the bundle. This process no longer needs them, and a PDF viewer or file
# manager that it opens would load our Qt in place of its own.
for name in ("QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
    os.environ.pop(name, None)
if sys.platform == "linux":
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so our own child processes set them again

# Nothing here multiplies large matrices, and idle BLAS threads spin while the window is starting.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

main()
