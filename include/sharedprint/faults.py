"""Tell the machine's faults from a file's, where a library reports both alike."""

import errno
from xml.parsers import expat

_EXPAT_NO_MEMORY = expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]


def raise_machine_fault(error: BaseException | None) -> None:
    """Raise the failing disk or lack of memory behind an error, if there is one.

    zipfile and tarfile call any error in reading a bad archive, and expat calls it bad XML.
    """
    while error:
        # Decompressors raise OSError with no number. A wrong offset in a zip gives EINVAL.
        is_disk = isinstance(error, OSError) and error.errno not in (None, errno.EINVAL)
        if is_disk or isinstance(error, MemoryError):
            raise error
        if getattr(error, "code", None) == _EXPAT_NO_MEMORY and hasattr(error, "lineno"):
            raise MemoryError(str(error))
        error = error.__cause__ or error.__context__
