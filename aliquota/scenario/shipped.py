"""The scenarios that come with the package."""

import tomllib
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds the checkout's scenarios/ folder inside the package.
FOLDER = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent / "scenarios"


def shipped_files() -> dict[str, Path]:
    """Each scenario's file by name. Files with a second suffix, like mappings, are not ones."""
    files = {path.stem: path for path in FOLDER.glob("*.toml") if "." not in path.stem}
    return dict(sorted(files.items()))


def shipped_scenarios(lang: str = "en") -> dict[str, str]:
    """The name and title of each shipped scenario."""
    read = {name: tomllib.loads(path.read_text("utf-8")) for name, path in shipped_files().items()}
    return {name: keys.get(lang, keys)["title"] for name, keys in read.items()}


def shipped_mappings() -> dict[str, Path]:
    """Each survey column mapping's file by name."""
    return {file.name.partition(".")[0]: file for file in sorted(FOLDER.glob("*.columns.toml"))}
