"""General tools, with no statistics: checks of arguments, compiling, searching, parallel jobs."""
