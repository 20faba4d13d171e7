"""Copies into each crate's rustdoc JSON the items that it re-exports from the other crates in the same folder.

cargo-semver-checks reads one crate at a time, and would take an item that has moved to another crate for one that has
gone. With the item copied in, it is checked like any other.
"""

import json
import sys
from pathlib import Path
from typing import Any

# The keys whose integers are ids of items.
ID_KEYS = {"id", "items", "impls", "implementations", "fields", "variants", "tuple"}


def renumbered(value: Any, offset: int, holds_ids: bool = False) -> Any:
    if isinstance(value, dict):
        return {
            key: {name: target + offset for name, target in inner.items()}
            if key == "links"
            else renumbered(inner, offset, key in ID_KEYS)
            for key, inner in value.items()
        }
    if isinstance(value, list):
        return [renumbered(inner, offset, holds_ids) for inner in value]
    return value + offset if holds_ids and isinstance(value, int) else value


def copy_in(crate: dict[str, Any], other: dict[str, Any]) -> dict[tuple[str, ...], int]:
    """Adds all of `other` to `crate`, and returns the new id of each of its paths."""
    offset = 1 + max(int(key) for table in ("index", "paths") for key in crate[table])
    crate_offset = max(map(int, crate["external_crates"]))
    for key, external in other["external_crates"].items():
        crate["external_crates"][str(int(key) + crate_offset)] = external
    for table in ("index", "paths"):
        for key, item in other[table].items():
            copy = renumbered(item, offset)
            if copy["crate_id"] != 0:
                copy["crate_id"] += crate_offset
            crate[table][str(int(key) + offset)] = copy
    own = ((key, entry) for key, entry in other["paths"].items() if entry["crate_id"] == 0)
    return {(entry["kind"], *entry["path"]): int(key) + offset for key, entry in own}


def inline(crate: dict[str, Any], others: dict[str, Any]) -> None:
    copied: dict[str, dict[tuple[str, ...], int]] = {}
    for item in list(crate["index"].values()):
        use = item["inner"].get("use")
        target = use and crate["paths"].get(str(use["id"]))
        if target and target["crate_id"] != 0 and (name := target["path"][0]) in others:
            if name not in copied:
                copied[name] = copy_in(crate, others[name])
            use["id"] = copied[name][(target["kind"], *target["path"])]


def main(folder: Path) -> None:
    others = {path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")}
    for name in others:
        path = folder / f"{name}.json"
        crate = json.loads(path.read_text())
        inline(crate, others)
        path.write_text(json.dumps(crate))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
