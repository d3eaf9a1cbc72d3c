"""Prints zone-abbreviations.txt, or with --labels zone-labels.txt, from a compiled IANA time zone database.

Usage: python3 zone_abbreviations.py /usr/share/zoneinfo [--labels]
"""
import pathlib
import struct
import sys


def uses(data):
    """Yields (start, abbreviation, offset, is summer time) from a TZif file (RFC 8536)."""
    ut, std, leaps, times, types, chars = struct.unpack_from(">6l", data, 20)
    at = 44 + 5 * times + 6 * types + chars + 8 * leaps + std + ut
    _, _, _, times, types, chars = struct.unpack_from(">6l", data, at + 20)
    at += 44
    starts = struct.unpack_from(f">{times}q", data, at)
    kinds = data[at + 8 * times : at + 9 * times]
    names = data[at + 9 * times + 6 * types :]
    for start, kind in [(0, 0), *zip(starts, kinds)]:
        offset, summer, name = struct.unpack_from(">lBB", data, at + 9 * times + 6 * kind)
        yield start, names[name : names.index(0, name)].decode(), offset, summer


def meanings(data):
    entries, latest = {}, {}
    for start, name, offset, summer in uses(data):
        if name.isalpha() and latest.get(name) != offset:
            first = name not in entries
            entries[name] = f"{'*' * summer}{offset}" if first else f"{entries[name]},{start},{offset}"
            latest[name] = offset
    return [f"{name.lower()}={history}" for name, history in entries.items()]


def labels(data):
    entries, latest = {}, {}
    for start, name, offset, _ in uses(data):
        word = name if name.isalpha() else ""
        if latest.get(offset) != word:
            entries[offset] = f"{entries[offset]},{start},{word}" if offset in entries else word
            latest[offset] = word
    return [f"{offset}={history}" for offset, history in entries.items() if history]


root = pathlib.Path(sys.argv[1])
by_offset = "--labels" in sys.argv
if by_offset:
    print("# What each zone has called its offsets, from the IANA time zone database (public domain).")
    print("# Made by src/build/zone_abbreviations.py. An entry is OFFSET=NAME, in seconds east of UTC. Each")
    print("# later name follows as ,START,NAME with START in seconds since 1970. A name may be empty.")
else:
    print("# What each zone's abbreviations have meant, from the IANA time zone database (public domain).")
    print("# Made by src/build/zone_abbreviations.py. An entry is NAME=OFFSET, in seconds east of UTC, with")
    print("# a * for summer time. Each later meaning follows as ,START,OFFSET with START in seconds since 1970.")
for path in sorted(root.rglob("*")):
    zone = path.relative_to(root).as_posix()
    if not (zone[0].isupper() and path.is_file() and path.read_bytes().startswith(b"TZif")):
        continue
    entries = (labels if by_offset else meanings)(path.read_bytes())
    if entries:
        print(zone, *entries)
