"""A progress bar on standard error."""

import sys
import threading
from typing import Any, Self

from tqdm import tqdm

# Its own lock and monitor would start a helper process and a thread.
tqdm.set_lock(threading.RLock())
tqdm.monitor_interval = 0


class Bar:
    """Appears with the first report, so that a refusal is the only thing printed."""

    def __init__(self) -> None:
        self._bar: tqdm[Any] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, words: str, share: float, state: str = "") -> None:
        if self._bar is None:
            terminal = sys.stderr.isatty()
            self._bar = tqdm(
                desc=words,
                total=1.0,
                file=sys.stderr,
                bar_format="{desc} {percentage:3.0f}%|{bar:20}| {elapsed}{postfix}",
                mininterval=0.1 if terminal else 5.0,  # a log needs few lines
                miniters=0,
                dynamic_ncols=terminal,
                leave=not terminal,
            )
        self._bar.set_description_str(words, refresh=False)
        self._bar.set_postfix_str(state, refresh=False)
        self._bar.update(min(share, 1.0) - self._bar.n)
