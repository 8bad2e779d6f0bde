import secrets
import string

TOKEN_LENGTH = 16
ALPHABET = string.ascii_letters + string.digits


def new_token() -> str:
    """95 bits, in characters that no phone drops from the end of a link."""
    number = secrets.randbits(128)
    return "".join(ALPHABET[number // 62**place % 62] for place in range(TOKEN_LENGTH))
