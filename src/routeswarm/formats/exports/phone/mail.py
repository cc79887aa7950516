"""Opens a draft, with its page attached, in the system's mail program. Nothing here sends anything."""

import logging
import os
import plistlib
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from routeswarm.formats import atomic
from routeswarm.formats.exports.phone.drafts import Draft
from routeswarm.model.errors import InputError

_STARTING_SECONDS = 3.0  # a mail program that was not running yet keeps xdg-email waiting until it is closed
_ASKING_SECONDS = 120.0  # macOS asks the planner, once, whether RouteSwarm may control Mail
_BACKSLASH_LOOKALIKE = "\N{SET MINUS}"
_MAC_HANDLERS = "Library/Preferences/com.apple.LaunchServices/com.apple.launchservices.secure.plist"
# The texts come as arguments, so that none of them can become script.
_APPLE_SCRIPT = """on run arguments
    set thePage to POSIX file (item 1 of arguments)
    set theSubject to item 2 of arguments
    set theBody to item 3 of arguments
    set theAddresses to items 4 thru -1 of arguments
    tell application "Mail"
        set theDraft to make new outgoing message with properties {subject:theSubject, content:theBody}
        set visible of theDraft to true
        repeat with theAddress in theAddresses
            tell theDraft to make new to recipient with properties {address:(theAddress as text)}
        end repeat
        tell content of theDraft
            make new attachment with properties {file name:thePage} at after the last paragraph
        end tell
        activate
    end tell
end run"""

_log = logging.getLogger(__name__)


def save_pages(drafts: Iterable[Draft], folder: Path) -> None:
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The folder for the pages cannot be made: {error.strerror}.", file=folder
        ) from error
    for draft in drafts:
        atomic.write_bytes(folder / draft.file_name, draft.page)


def open_drafts(drafts: Iterable[Draft], folder: Path, system: str = sys.platform) -> list[Draft]:
    """Hand over the drafts that have an address, until one fails, and return those that the system took."""
    opener, taken = {"win32": _on_windows, "darwin": _on_macos}.get(system, _on_linux), []
    try:
        for draft in filter(lambda draft: draft.addresses, drafts):
            opener(draft, folder.absolute() / draft.file_name)
            taken.append(draft)
    except (OSError, subprocess.SubprocessError) as error:
        _log.warning("The mail program took no draft: %s", type(error).__name__)  # the error names a driver
    return taken


def _on_windows(draft: Draft, page: Path) -> None:
    """Open an .eml file. Simple MAPI could attach too, but it waits until each draft has been closed."""
    atomic.write_bytes(file := page.with_suffix(".eml"), draft.as_eml())
    getattr(os, "startfile")(file)  # noqa: B009 (only Windows has it)


def _on_macos(draft: Draft, page: Path) -> None:
    """Script Apple Mail, which shows an .eml file only as a received mail."""
    if _mac_mail_program() != "com.apple.mail":
        raise OSError("Another program than Mail is chosen for mail.")
    command = ["osascript", "-e", _APPLE_SCRIPT, str(page), draft.subject, draft.body, *draft.addresses]
    subprocess.run(command, capture_output=True, check=True, timeout=_ASKING_SECONDS)


def _mac_mail_program() -> str:
    """Return the id of the program for mailto: links. It is Mail until another is chosen."""
    try:
        handlers = plistlib.loads((Path.home() / _MAC_HANDLERS).read_bytes()).get("LSHandlers", ())
    except (OSError, ValueError):
        handlers = ()
    chosen = (each.get("LSHandlerRoleAll") for each in handlers if each.get("LSHandlerURLScheme") == "mailto")
    return str(next(filter(None, chosen), "com.apple.mail")).lower()


def _on_linux(draft: Draft, page: Path) -> None:
    """Run xdg-email. It reads a backslash as an escape, and hands Thunderbird a list parted by commas."""
    if {",", "\\"} & {*str(page)}:
        raise OSError("xdg-email cannot attach a file from this folder.")
    subject, body = (text.replace("\\", _BACKSLASH_LOOKALIKE) for text in (draft.subject, draft.body))
    command = ["xdg-email", "--utf8", "--subject", subject, "--body", body, "--attach", str(page)]
    quiet = subprocess.DEVNULL
    child = subprocess.Popen([*command, *draft.addresses], stdout=quiet, stderr=quiet, start_new_session=True)
    try:
        if status := child.wait(_STARTING_SECONDS):
            raise subprocess.CalledProcessError(status, command)
    except subprocess.TimeoutExpired:
        return
