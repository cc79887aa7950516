"""Turns the frozen folder into what each system's users download."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from environment import call
from product import DIST, FOLDER, NAME, PACKAGING, PROGRAM, SUMMARY, VERSION, WORK, icon
from trimming import HOST_LIBRARIES


def make() -> list[Path]:
    if sys.platform == "win32":
        return [_inno_setup()]
    if sys.platform == "darwin":
        return [_disk_image()]
    return [_tarball(), _debian_package()]


def _download(system: str, ending: str) -> Path:
    return DIST / f"{PROGRAM}-{VERSION}-{system}-{platform.machine().lower()}{ending}"


def _empty(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def _tarball() -> Path:
    target = _download("linux", ".tar.xz")
    jumps = "--x86" if platform.machine() == "x86_64" else ""  # a filter that makes machine code pack better
    packer = f"--use-compress-program=xz --threads=0 {jumps} --lzma2=preset=6"
    call(
        "tar",
        "--create",
        "--sort=name",
        "--owner=0",
        "--group=0",
        packer,
        "--file",
        target,
        "-C",
        DIST,
        PROGRAM,
    )
    return target


def _debian_package() -> Path:
    root = _empty(WORK / "deb")
    home = Path("/opt", PROGRAM)
    shutil.copytree(FOLDER, root / "opt" / PROGRAM, symlinks=True)
    for place, source in {
        f"applications/{PROGRAM}.desktop": PACKAGING / "linux" / f"{PROGRAM}.desktop",
        f"mime/packages/{PROGRAM}.xml": PACKAGING / "linux" / f"{PROGRAM}.xml",
        f"icons/hicolor/scalable/apps/{PROGRAM}.svg": icon("svg"),
        f"icons/hicolor/512x512/apps/{PROGRAM}.png": icon("png"),
        f"doc/{PROGRAM}/copyright": FOLDER / "licences" / "notices.txt",
    }.items():
        (root / "usr/share" / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, root / "usr/share" / place)
    (root / "usr/bin").mkdir()
    (root / "usr/bin" / PROGRAM).symlink_to(home / PROGRAM)

    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    oldest_libc = f"libc6 (>= {platform.libc_ver()[1]})"
    fields = {
        "Package": PROGRAM,
        "Version": VERSION,
        "Architecture": architecture,
        "Maintainer": f"The {NAME} project",
        "Installed-Size": sum(path.lstat().st_size for path in root.rglob("*")) // 1024,
        "Depends": ", ".join(oldest_libc if name == "libc6" else name for name in HOST_LIBRARIES.values()),
        "Recommends": "fonts-dejavu-core, hicolor-icon-theme, shared-mime-info, xkb-data",
        "Section": "misc",
        "Priority": "optional",
        "Description": f"{SUMMARY}\n Plans vehicle routes with loads and time windows, offline.",
    }
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/control").write_text(
        "".join(f"{key}: {value}\n" for key, value in fields.items()), "utf-8"
    )
    target = DIST / f"{PROGRAM}_{VERSION}_{architecture}.deb"
    call("dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, target)
    return target


def _inno_setup() -> Path:
    homes = (os.environ.get(name, "") for name in ("PROGRAMFILES(X86)", "PROGRAMFILES"))
    usual = (path for home in homes for path in Path(home).glob("Inno Setup */ISCC.exe"))
    compiler = shutil.which("iscc") or next(usual, None)
    if compiler is None:
        sys.exit(f"{FOLDER} is ready. Its installer needs Inno Setup 6.3 or newer, with ISCC.exe on PATH.")
    target = _download("windows", "-setup.exe")
    values = {"Version": VERSION, "Folder": FOLDER, "Icon": icon("ico")}
    defines = (f"/D{name}={value}" for name, value in values.items())
    call(compiler, "/Qp", *defines, f"/O{DIST}", f"/F{target.stem}", PACKAGING / "windows" / f"{PROGRAM}.iss")
    return target


def _disk_image() -> Path:
    volume = _empty(WORK / "dmg")
    app = volume / f"{NAME}.app"
    call("ditto", DIST / app.name, app)
    if identity := os.environ.get("ROUTESWARM_SIGNING_IDENTITY"):
        hardened = ("--options", "runtime", "--entitlements", PACKAGING / "macos" / "entitlements.plist")
        call("codesign", "--force", "--deep", "--timestamp", *hardened, "--sign", identity, app)
    (volume / "Applications").symlink_to("/Applications")
    target = _download("macos", ".dmg")
    call("hdiutil", "create", "-volname", NAME, "-srcfolder", volume, "-format", "ULMO", "-ov", target)
    return target
