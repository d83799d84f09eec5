"""Reading as a user does who follows every choice that an error offers."""

from kmodal._reader import Ambiguous, read_bytes


def read(content, **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, "a", **options)


def every_reading(content, **options):
    try:
        return [read(content, **options)]
    except Ambiguous as doubt:
        ways = doubt.choices.values()
        assert all(options | way != options for way in ways), f"{doubt} was already followed"
        return [found for way in ways for found in every_reading(content, **options | way)]
