"""What each column holds, told by its header, its values and the other files; and which rows are kept."""
