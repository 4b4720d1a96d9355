"""Zip archives, such as saved runs and workbooks, whose stated sizes may be false."""

from copy import copy
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from .errors import InputError


def open_member(archive: ZipFile, member: str | ZipInfo) -> IO[bytes]:
    """A member, to be read in pieces. Other methods than these two are unpacked without bound."""
    member = archive.getinfo(member) if isinstance(member, str) else member
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise BadZipFile(f"{member.filename!r} is compressed by an unusual method")
    return archive.open(member)


def require_unpacks_within(archive: ZipFile, most: int) -> None:
    """Raise unless the members are of their stated sizes, and at most `most` bytes in all."""
    members = archive.infolist()
    if sum(max(each.file_size, each.compress_size) for each in members) > most:
        raise InputError("it unpacks to far more than its own size.")
    for member in (each for each in members if each.compress_type != ZIP_STORED):
        # Asked for a whole member, zipfile unpacks all there is, and only then cuts it to size.
        longer, size = copy(member), 0
        longer.file_size += 1
        with open_member(archive, longer) as stream:
            while piece := stream.read(2**20):
                size += len(piece)
        if size != member.file_size:
            raise BadZipFile(f"{member.filename!r} is not of the size it states")
