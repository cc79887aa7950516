"""The error that a planner can act on."""

from os import PathLike


class InputError(Exception):
    """Something given to the program cannot be used. The text says where, what, and what to do."""

    def __init__(
        self,
        message: str,
        *,
        file: str | PathLike[str] | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        self.message = message
        self.file = None if file is None else str(file)
        self.row = row
        self.column = column
        where = [self.file, row and f"row {row}", column and f'column "{column}"']
        location = ", ".join(part for part in where if part)
        super().__init__(f"{location}: {message}" if location else message)
