"""The parts of tools/make_site.py, of which tools/check_site.py shares some."""
