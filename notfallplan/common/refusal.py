class Refusal(Exception):
    """Something that will not be done. The message is German, names the cause and is shown as it is."""
