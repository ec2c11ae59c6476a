"""Make one Parquet file from the row groups of others, without decoding them. Arrow has no call for it.

A file's footer is a Thrift structure. The field numbers are those of parquet.thrift, in Apache's parquet-format.
"""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from thrift.protocol.TCompactProtocol import TCompactProtocol
from thrift.Thrift import TType
from thrift.transport.TTransport import TMemoryBuffer

Struct = dict[tuple[int, int], Any]
"""By field number and type. A list is its elements' type and its elements."""

_MAGIC = b"PAR1"
_SCHEMA, _ROW_COUNT, _GROUPS = (2, TType.LIST), (3, TType.I64), (4, TType.LIST)
_CHUNKS, _GROUP_START, _GROUP_NUMBER = (1, TType.LIST), (5, TType.I64), (7, TType.I16)
_UNUSED_OFFSET, _DESCRIPTION = (2, TType.I64), (3, TType.STRUCT)
_SIZE, _FIRST_PAGE, _DICTIONARY = (7, TType.I64), (9, TType.I64), (11, TType.I64)
# Any other field of a chunk's description may point elsewhere in its file, as an index or a Bloom filter does.
_MOVABLE = {1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 16}
_SCALARS = {
    TType.BOOL: "Bool",
    TType.BYTE: "Byte",
    TType.I16: "I16",
    TType.I32: "I32",
    TType.I64: "I64",
    TType.DOUBLE: "Double",
    TType.STRING: "Binary",
}


class CannotJoin(ValueError):
    pass


def join(target: Path, parts: Sequence[tuple[Path, Iterable[int] | None]]) -> int:
    """Each part is a file and the numbers of its row groups, or None for all. Returns the count of rows."""
    footers = [_footer(path) for path, _ in parts]
    if any(footer[_SCHEMA] != footers[0][_SCHEMA] for footer in footers):
        raise CannotJoin("the files have different columns")
    joined: list[Struct] = []
    with target.open("wb") as output:
        output.write(_MAGIC)
        for (path, numbers), footer in zip(parts, footers, strict=True):
            _, groups = footer[_GROUPS]
            with path.open("rb") as source:
                for group in groups if numbers is None else (groups[number] for number in numbers):
                    joined.append(_copy_group(group, source, output) | {_GROUP_NUMBER: len(joined)})
        rows, encoded = sum(group[_ROW_COUNT] for group in joined), TMemoryBuffer()
        footer = footers[-1] | {_ROW_COUNT: rows, _GROUPS: (TType.STRUCT, joined)}
        _write(TCompactProtocol(encoded), TType.STRUCT, footer)
        output.write(encoded.getvalue() + len(encoded.getvalue()).to_bytes(4, "little") + _MAGIC)
    return rows


def _copy_group(group: Struct, source: BinaryIO, output: BinaryIO) -> Struct:
    """Returns its description, at its new place."""
    start, chunks = output.tell(), []
    for chunk in group[_CHUNKS][1]:
        described = chunk[_DESCRIPTION]
        if set(chunk) - {_UNUSED_OFFSET, _DESCRIPTION} or {number for number, _ in described} - _MOVABLE:
            raise CannotJoin("a column has parts outside its row group")
        pages = {field: described[field] for field in (_DICTIONARY, _FIRST_PAGE) if described.get(field)}
        shift = output.tell() - source.seek(min(pages.values()))
        output.write(source.read(described[_SIZE]))
        moved = {field: offset + shift for field, offset in pages.items()}
        chunks.append({_UNUSED_OFFSET: 0, _DESCRIPTION: described | moved})
    return group | {_CHUNKS: (TType.STRUCT, chunks), _GROUP_START: start}


def _footer(path: Path) -> Struct:
    with path.open("rb") as file:
        file.seek(-8, os.SEEK_END)
        size = int.from_bytes(file.read(4), "little")
        file.seek(-8 - size, os.SEEK_END)
        return _read(TCompactProtocol(TMemoryBuffer(file.read(size))), TType.STRUCT)


def _read(protocol: TCompactProtocol, kind: int) -> Any:
    if kind == TType.LIST:
        element, count = protocol.readListBegin()
        elements = [_read(protocol, element) for _ in range(count)]
        protocol.readListEnd()
        return element, elements
    if kind == TType.STRUCT:
        fields: Struct = {}
        protocol.readStructBegin()
        while (field := protocol.readFieldBegin())[1] != TType.STOP:
            _, field_kind, number = field
            fields[number, field_kind] = _read(protocol, field_kind)
            protocol.readFieldEnd()
        protocol.readStructEnd()
        return fields
    return getattr(protocol, f"read{_SCALARS[kind]}")()


def _write(protocol: TCompactProtocol, kind: int, value: Any) -> None:
    if kind == TType.LIST:
        element, elements = value
        protocol.writeListBegin(element, len(elements))
        for each in elements:
            _write(protocol, element, each)
        protocol.writeListEnd()
    elif kind == TType.STRUCT:
        protocol.writeStructBegin("")
        for number, field_kind in sorted(value):
            protocol.writeFieldBegin("", field_kind, number)
            _write(protocol, field_kind, value[number, field_kind])
            protocol.writeFieldEnd()
        protocol.writeFieldStop()
        protocol.writeStructEnd()
    else:
        getattr(protocol, f"write{_SCALARS[kind]}")(value)
