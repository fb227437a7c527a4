"""What each command does with a file, for Python callers: paths and plain options in, a result out."""
