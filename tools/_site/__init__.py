"""All the code of the static site. tools/make_site.py and tools/check_site.py are its commands."""
