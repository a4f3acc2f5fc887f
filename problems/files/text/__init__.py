"""From the bytes of a text file to a table: its encoding, comments, separator and header."""
