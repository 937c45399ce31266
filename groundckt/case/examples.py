"""The cases that ship with the package."""

import tomllib
from pathlib import Path

from groundckt.case.load import load_case
from groundckt.errors import InputError
from groundckt.spec import quoted, suggestion


def examples() -> dict[str, Path]:
    """Each shipped case by name: inside an installed wheel, or beside the package in a checkout."""
    package = Path(__file__).resolve().parents[1]
    folder = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def title_of(path: Path) -> str:
    return tomllib.loads(path.read_text(encoding="utf-8"))["title"]


def example_files(name: str) -> list[Path]:
    """A shipped case, the files that it reads, and any that share its name."""
    known = examples()
    if (path := known.get(name.removesuffix(".toml"))) is None:
        raise InputError(f"there is no example {quoted(name)}; {suggestion(name, known)}")
    return list(dict.fromkeys([path, *map(Path, load_case(path).files()), *path.parent.glob(f"{path.stem}.*")]))
