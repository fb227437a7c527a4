"""Users' files. One reader, `open_table`, serves every command; nothing here knows about predictions."""
