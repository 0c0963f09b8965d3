"""Reading tables as people save them, and writing tables that open safely in a spreadsheet."""
