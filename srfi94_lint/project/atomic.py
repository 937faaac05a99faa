"""Writing a file so that no reader, and no crash, ever sees half of it."""

import errno
import os
import stat
from contextlib import suppress


def write_atomically(path: str, data: bytes) -> None:
    """Replace a file's content, or raise `OSError` and leave it as it was.

    The file keeps its permissions, and a link to it stays a link. A missing folder is made.
    """
    try:
        before = os.stat(path)
    except FileNotFoundError:
        before = None
    if before and not stat.S_ISREG(before.st_mode):
        # A pipe or a device takes the data; it must not be replaced by a file.
        with open(path, "wb") as stream:
            stream.write(data)
        return
    if before and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)

    target = os.path.realpath(path)
    os.makedirs(os.path.dirname(target), exist_ok=True)
    draft = os.path.join(os.path.dirname(target), f".{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if before:
                _inherit(draft, before)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise


def _inherit(draft: str, before: os.stat_result) -> None:
    if hasattr(os, "chown"):
        with suppress(OSError):  # Only root can give a file away.
            os.chown(draft, before.st_uid, before.st_gid)
    os.chmod(draft, stat.S_IMODE(before.st_mode))
