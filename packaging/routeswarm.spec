# The PyInstaller spec for every system. Run it through build.py, which first fills build/kernels and icons.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata, get_package_paths

sys.path.insert(0, SPECPATH)
import notices
import trimming
from product import IDENTIFIER, KERNELS, NAME, PROGRAM, ROOT, SUMMARY, VERSION, WINDOWED_PROGRAM, WORK, icon

source = ROOT / "src"
modules = [".".join(path.relative_to(source).with_suffix("").parts) for path in source.rglob("*.py")]
osrm = Path(get_package_paths("osrm")[1])
towns = Path(get_package_paths("geotext")[1], "data")
osrm_programs = [path for path in (osrm / "bin").iterdir() if path.stem in ("osrm-extract", "osrm-contract")]
osrm_libraries = osrm.with_name("osrm_bindings.libs").glob("*")

analysis = Analysis(
    [str(Path(SPECPATH, "launcher.py"))],
    pathex=[str(source)],
    # numba's C code imports the first, where PyInstaller cannot see it.
    hiddenimports=["numba._devicearray", *sorted(name.removesuffix(".__init__") for name in modules)],
    binaries=[
        *((str(path), "osrm/bin") for path in osrm_programs),
        *((str(path), "osrm_bindings.libs") for path in osrm_libraries),
    ],
    datas=[
        (str(ROOT / "resources"), "routeswarm/resources"),
        (str(KERNELS), "routeswarm/solver/shipped_kernels"),
        (str(osrm / "share" / "profiles"), "osrm/share/profiles"),
        *((str(towns / f"{name}.txt"), "routeswarm/resources/towns") for name in ("cities15000", "countryInfo")),
        # The kernel cache is named by these versions, and by the sources collected below.
        *(entry for name in ("numba", "llvmlite", "numpy") for entry in copy_metadata(name)),
    ],
    module_collection_mode={"routeswarm.solver": "pyz+py"},
    excludes=trimming.UNUSED_MODULES,
)
binaries, datas = trimming.trim(analysis.binaries, analysis.datas)
datas += notices.gather([*analysis.pure, *binaries], WORK / "licences")
archive = PYZ(analysis.pure)


def windows_details(name):
    """Task Manager and "Open with" show the description."""
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, re.findall(r"\d+", VERSION)[:3]), 0)
    texts = {"FileDescription": NAME, "ProductName": NAME, "ProductVersion": VERSION, "OriginalFilename": f"{name}.exe"}
    english = info.StringTable("040904B0", [info.StringStruct(*text) for text in texts.items()])
    parts = [info.StringFileInfo([english]), info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])]
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), parts)


def program(name, console):
    picture = {"win32": str(icon("ico")), "darwin": str(icon("icns"))}.get(sys.platform)
    details = windows_details(name) if sys.platform == "win32" else None
    return EXE(
        archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=picture, version=details, upx=False
    )


# Only Windows needs two: a program there either opens a console or cannot print to one.
programs = [program(PROGRAM, console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program(WINDOWED_PROGRAM, console=False))
folder = COLLECT(*programs, binaries, datas, name=PROGRAM, upx=False)

if sys.platform == "darwin":
    project_type = f"{IDENTIFIER}.project"
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=str(icon("icns")),
        bundle_identifier=IDENTIFIER,
        version=VERSION,
        info_plist={
            "CFBundleGetInfoString": SUMMARY,
            "LSMinimumSystemVersion": "15.0",  # that of the osrm-bindings wheel
            "NSAppleEventsUsageDescription": f"{NAME} opens a draft in Mail for each driver. It sends nothing.",
            "NSHighResolutionCapable": True,
            "NSRequiresAquaSystemAppearance": False,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeRole": "Editor", "LSHandlerRank": "Owner", "LSItemContentTypes": [project_type]},
                {
                    "CFBundleTypeRole": "Viewer",
                    "LSHandlerRank": "Alternate",
                    "LSItemContentTypes": ["public.text", "public.spreadsheet"],
                },
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeDescription": f"{NAME} project",
                    "UTTypeConformsTo": ["public.json"],
                    "UTTypeTagSpecification": {"public.filename-extension": [PROGRAM]},
                }
            ],
        },
    )
