"""Files of kinds that the reader does not read: name the kind, and say how to convert it."""

import io
import re
import zipfile

from .options import quote

_UNPACK = "Unpack it, and use the file that is inside."
_EXPORT = "Save the data as plain CSV or xlsx."

# How a file starts, what it is then, and the function of pandas that reads it.
_READ_BY_PANDAS = [
    (rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\0", "a Stata file", "read_stata"),
    (rb"\$FL[23]@\(#\)", "an SPSS file", "read_spss"),
    (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", "a SAS file", "read_sas"),
    (rb"ARROW1\0|FEA1[\0-\x08]", "an Arrow (Feather) file", "read_feather"),
    (rb"PAR1\x15", "a Parquet file", "read_parquet"),
]
# How a file starts, what it is then, and what to do.
_OTHERS = [
    (rb"\x1f\x8b", "compressed twice", "Unpack it once."),
    (rb"\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd", "compressed, but not by gzip", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ][0 ]", "an archive", _UNPACK),
    (rb"\xff{4}..\0\0", "an Arrow stream", _EXPORT),
    (rb"(RD[XA]\d\n)?X\n\0\0\0", "an R data file", "In R, save the table with write.csv."),
    (rb".{0,300}SPSS PORT FILE", "an SPSS file", _EXPORT),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", "In MATLAB, save the data with writematrix."),
    (rb"\x89HDF\r\n|CDF[\x01\x02\x05]", "an HDF5 or netCDF file", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb"\x80[\x02-\x05]", "a Python pickle, which is not safe to load", _EXPORT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _EXPORT),
    (rb"<\?xml", "XML", _EXPORT),
    (rb"<html|<!DOCTYPE", "a web page", _EXPORT),
    (rb"%PDF", "a PDF", _EXPORT),
    (rb"\{\\rtf", "rich text", _EXPORT),
]


def refuse_other_formats(data: bytes, name: str) -> None:
    """Raise a ValueError if the first bytes show a format that is neither text nor a workbook."""
    for start, kind, function in _READ_BY_PANDAS:
        if re.match(start, data):
            raise ValueError(
                f"{name} is {kind}, which kmodal does not read. Convert it to CSV in Python: "
                f"import pandas; pandas.{function}({name!r}).to_csv('data.csv', index=False)"
            )
    for start, kind, cure in _OTHERS:
        if re.match(start, data, re.DOTALL):
            raise ValueError(f"{name} is {kind}. {cure}")
    if data.startswith(b"PK\x03\x04"):
        _refuse_archive(data, name)


def _refuse_archive(data: bytes, name: str) -> None:
    """A workbook is a zip archive too. The names of its parts tell it from the others."""
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise ValueError(
            f"{name} is a damaged zip archive or workbook. Fetch or save it again."
        ) from None
    files = [part for part in parts if not part.endswith("/") and "__MACOSX" not in part]
    if "xl/workbook.bin" in parts:
        raise ValueError(f"{name} is a binary Excel workbook (xlsb). {_EXPORT}")
    if "content.xml" in parts or any(part.lower().startswith("xl/") for part in parts):
        return
    if "[Content_Types].xml" in parts or any(part.endswith(".iwa") for part in parts):
        raise ValueError(f"{name} is a document, and not an xlsx, xls or ods workbook. {_EXPORT}")
    if files and all(part.endswith(".npy") for part in files):
        raise ValueError(
            f"{name} is an npz archive of arrays. Save one of them in Python: import numpy; "
            f"numpy.save('data.npy', numpy.load({name!r})[{files[0].removesuffix('.npy')!r}])"
        )
    content = ", ".join(map(quote, files[:3])) + ", ..." * (len(files) > 3)
    raise ValueError(f"{name} is a zip archive that holds {content or 'nothing'}. {_UNPACK}")
