"""The plan as an Excel workbook."""

ALL_STOPS = "All stops"  # the sheet on which it opens
NUMBER = "stop_number"  # the column of a vehicle's sheet, where some stop's number is not its sequence
