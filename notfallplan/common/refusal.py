import errno

SYSTEM_ERRORS = {
    errno.ENOENT: "Datei oder Ordner nicht gefunden",
    errno.EACCES: "keine Berechtigung",
    errno.EISDIR: "ist ein Ordner",
    errno.ENOTDIR: "ist kein Ordner",
    errno.EEXIST: "gibt es schon",
    errno.ENOSPC: "kein Speicherplatz mehr frei",
    errno.EROFS: "das Laufwerk ist schreibgeschützt",
    errno.EADDRINUSE: "schon belegt",
}


class Refusal(Exception):
    """Something that will not be done. The message is German, names the cause and is shown as it is."""


def cause(error: OSError) -> str:
    return SYSTEM_ERRORS.get(error.errno or 0) or error.strerror or str(error)
