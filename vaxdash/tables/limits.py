"""How large a table may be. A million-row line list with dozens of unrelated columns fits within all of these."""

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 300 * MEGABYTE
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
MAX_ROWS = 3_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 100_000_000

MAX_PACKING_RATIO = 200
FREELY_UNPACKED_BYTES = 64 * MEGABYTE
"""Up to this size, a file may unpack to any multiple of what it holds."""

WORKBOOK_MEMORY_BYTES = 3_000 * MEGABYTE
WORKBOOK_SECONDS = 100


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:,.0f} MB"
