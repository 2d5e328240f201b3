"""Checks that programs written against the released Rust crate and Python package still work.

For Rust, it writes from the release's documentation data a program that calls every function, reads
every field and relies on every trait, each at its exact type. That program must compile against the
working tree. For Python, Griffe compares the two packages' sources. It needs the repository's
history and `pip install griffe`, and takes a minute or two.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import griffe

RELEASE = "c24875955b24053e58bf6c9d801c7b8453850648"
ROOT = Path(__file__).resolve().parent.parent
# The compiler implements these, and stable Rust cannot name them.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}

Json = Any


class InternalError(Exception):
    """A type that is no part of the API, so that no outside program can name it."""


def tagged(value: Json) -> tuple[str, Json]:
    """The variant and contents of one of rustdoc's enums."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: Iterable[str]) -> str:
    listed = ", ".join(parts)
    return f"<{listed}>" if listed else ""


class Api:
    """A crate as rustdoc describes it. Whatever this cannot write out is an error, not skipped."""

    def __init__(self, document: Json) -> None:
        self.index = {int(key): item for key, item in document["index"].items()}
        self.defined_at = {int(key): entry["path"] for key, entry in document["paths"].items()}
        self.exports = list(self.exported(document["root"], "fuzzyq"))
        self.public_path = {item["id"]: path for path, item in self.exports}
        self.self_type = "Self"

    def exported(self, module: int, prefix: str) -> Iterator[tuple[str, Json]]:
        for member in self.index[module]["inner"]["module"]["items"]:
            item = self.index[member]
            name = item["name"]
            if use := item["inner"].get("use"):
                name, item = use["name"], self.index[use["id"]]
            if "module" in item["inner"]:
                yield from self.exported(item["id"], f"{prefix}::{name}")
            else:
                yield f"{prefix}::{name}", item

    def path(self, path: Json, bindings: Iterable[str] = ()) -> str:
        match self.defined_at.get(path["id"]):
            case _ if path["id"] in self.public_path:
                name = self.public_path[path["id"]]
            case ["core", "sync", "atomic", last]:
                name = f"std::sync::atomic::{last}"
            case ["core" | "alloc" | "std", module, *_, last]:
                name = f"std::{module}::{last}"
            case ["serde" | "serde_core" | "serde_json" as crate, *_, last]:
                name = f"{crate.removesuffix('_core')}::{last}"
            case _:
                raise InternalError(path["path"])
        kind, given = tagged(path["args"] or {"angle_bracketed": {"args": [], "constraints": []}})
        if kind == "parenthesized":
            inputs = ", ".join(map(self.type, given["inputs"]))
            return f"{name}({inputs}) -> {self.type(given['output'])}"
        arguments = [each.get("lifetime") or self.type(each["type"]) for each in given["args"]]
        for each in given["constraints"]:
            arguments.append(f"{each['name']} = {self.type(each['binding']['equality']['type'])}")
        return name + angled([*arguments, *bindings])

    def bounds(self, bounds: Json) -> str:
        return " + ".join(b.get("outlives") or self.path(b["trait_bound"]["trait"]) for b in bounds)

    def type(self, type_: Json) -> str:
        match tagged(type_ or {"tuple": []}):
            case "generic", "Self":
                return self.self_type
            case "primitive" | "generic", name:
                return str(name)
            case "resolved_path", path:
                return self.path(path)
            case "borrowed_ref", to:
                mutable = "mut " if to["is_mutable"] else ""
                return f"&{to['lifetime'] or ''} {mutable}{self.type(to['type'])}"
            case "slice", element:
                return f"[{self.type(element)}]"
            case "tuple", elements:
                return "(" + "".join(f"{self.type(each)}," for each in elements) + ")"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", dyn:
                parts = [self.path(each["trait"]) for each in dyn["traits"]] + [dyn["lifetime"]]
                return f"(dyn {' + '.join(filter(None, parts))})"
        raise NotImplementedError(type_)

    def generics(self, *scopes: Json) -> tuple[list[str], list[str]]:
        """The declarations of the parameters, and the names of those that are types."""
        lifetimes, types, names = [], [], []
        for scope in scopes:
            if scope["where_predicates"]:
                raise NotImplementedError(scope)
            for parameter in scope["params"]:
                name, (kind, details) = parameter["name"], tagged(parameter["kind"])
                if kind == "lifetime":
                    lifetimes.append(name)
                elif not details["is_synthetic"]:
                    types.append(f"{name}: {self.bounds(details['bounds'])}")
                    names.append(name)
        return lifetimes + types, names

    def signature(self, function: Json, *outer: Json) -> str:
        declared, _ = self.generics(*outer, function["generics"])
        inputs = [f"{name}: {self.type(type_)}" for name, type_ in function["sig"]["inputs"]]
        output = self.type(function["sig"]["output"])
        # A method's result borrows from `self` unasked, but a plain function must say so.
        if outer and inputs and inputs[0].startswith("self: & "):
            declared.insert(0, "'this")
            inputs[0], output = inputs[0].replace("& ", "&'this "), output.replace("& ", "&'this ")
        return f"{angled(declared)}({', '.join(inputs)}) -> {output}"

    def call(self, path: str, function: Json, *outer: Json) -> str:
        _, types = self.generics(function["generics"])
        arguments = ", ".join(name for name, _ in function["sig"]["inputs"])
        call = f"{self.signature(function, *outer)} {{ {path}::<{', '.join(types)}>({arguments}) }}"
        qualifier = "const " if function["header"]["is_const"] else ""
        return f"{qualifier}fn calls{call}".replace("(self", "(this")

    def implementation(self, block: Json) -> Iterator[str]:
        self.self_type = owner = self.type(block["for"])
        members = [self.index[member] for member in block["items"]]
        if not block["trait"]:
            for member in members:
                path, (kind, inner) = f"<{owner}>::{member['name']}", tagged(member["inner"])
                if kind == "assoc_const":
                    yield f"const _: {self.type(inner['type'])} = {path};"
                else:
                    yield self.call(path, inner, block["generics"])
        elif block["trait"]["path"] not in UNSTABLE_TRAITS:
            types = [(m["name"], m["inner"].get("assoc_type")) for m in members]
            bindings = [f"{name} = {self.type(inner['type'])}" for name, inner in types if inner]
            trait = self.path(block["trait"], bindings)
            declared = angled(self.generics(block["generics"])[0])
            yield f"fn implements{declared}(it: {owner}) -> impl {trait} {{ it }}"

    def shape(self, path: str, item: Json) -> Iterator[str]:
        """Uses of the fields of a struct, or the variants of an enum."""
        kind, inner = tagged(item["inner"])
        declared = angled(self.generics(inner["generics"])[0])
        is_closed = "non_exhaustive" not in item["attrs"]
        if kind == "enum":
            names = [f"{path}::{self.index[variant]['name']}" for variant in inner["variants"]]
            for place, name in enumerate(names):
                yield f"const _: () = assert!({name} as usize == {place});"
            if is_closed:
                yield f"fn matches(it: {path}) {{ match it {{ {' | '.join(names)} => () }} }}"
            return
        match tagged(inner["kind"]):
            case "plain", plain:
                fields = {self.index[key]["name"]: self.index[key] for key in plain["fields"]}
                for name, field in fields.items():
                    type_ = self.type(field["inner"]["struct_field"])
                    yield f"fn reads{declared}(it: {path}{declared}) -> {type_} {{ it.{name} }}"
                if is_closed and not plain["has_stripped_fields"]:
                    values = ", ".join(f"{name}: it.{name}" for name in fields)
                    yield f"fn builds{declared}(it: {path}{declared}) {{ {path} {{ {values} }}; }}"
            case "tuple", members if all(member is None for member in members):
                pass
            case other:
                raise NotImplementedError(other)

    def uses(self, path: str, item: Json) -> Iterator[str]:
        match tagged(item["inner"]):
            case "function", function:
                yield self.call(path, function)
            case "constant", constant:
                yield f"const _: {self.type(constant['type'])} = {path};"
            case "type_alias", alias:
                yield f"fn names(it: {path}) -> {self.type(alias['type'])} {{ it }}"
            case "trait", trait:
                self.self_type = "Self"
                methods = ""
                for member in (self.index[key] for key in trait["items"]):
                    signature = self.signature(member["inner"]["function"])
                    methods += f"fn {member['name']}{signature} {{ loop {{}} }} "
                yield f"struct Mine; impl {path} for Mine {{ {methods}}}"
                if trait["is_dyn_compatible"]:
                    yield f"fn erases(it: &dyn {path}) {{}}"
            case "struct" | "enum", inner:
                yield from self.shape(path, item)
                for block in (self.index[key]["inner"]["impl"] for key in inner["impls"]):
                    try:
                        if not (block["blanket_impl"] or block["is_negative"]):
                            yield from self.implementation(block)
                    except InternalError:
                        if not block["trait"]:
                            raise
            case other:
                raise NotImplementedError(other)


def check_out(release: Path) -> None:
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, release], check=True)
    subprocess.run(["git", "checkout", "--quiet", "--detach", RELEASE], cwd=release, check=True)


def python_breakages(release: Path, current: Path) -> list[str]:
    """What a caller of the released package would find removed or changed."""
    old, new = (
        griffe.load("fuzzyq", search_paths=[root / "crates/python"], allow_inspection=False)
        for root in (release, current)
    )
    return [breakage.explain() for breakage in griffe.find_breaking_changes(old, new)]


def released_api(release: Path, scratch: Path) -> Api:
    command = "cargo rustdoc --quiet --locked -p fuzzyq -- -Zunstable-options --output-format=json"
    # rustdoc writes JSON only as an unstable feature.
    environment = os.environ | {"RUSTC_BOOTSTRAP": "fuzzyq"}
    subprocess.run(command.split(), cwd=release, env=environment, check=True)
    return Api(json.loads((scratch / "target/doc/fuzzyq.json").read_text(encoding="utf-8")))


def compiles(uses: list[str], package: Path) -> bool:
    (package / "src").mkdir(parents=True)
    program = "#![allow(warnings)]\n" + "".join(f"const _: () = {{ {use} }};\n" for use in uses)
    (package / "src/lib.rs").write_text(program, encoding="utf-8")
    (package / "Cargo.toml").write_text(
        'package = { name = "released-api", edition = "2024" }\n'
        '[dependencies]\nserde = "1"\nserde_json = "1"\n'
        f"fuzzyq.path = {json.dumps(str(ROOT / 'crates/fuzzyq'))}\n",
        encoding="utf-8",
    )
    shutil.copy(ROOT / "Cargo.lock", package)
    return subprocess.run(["cargo", "check", "--quiet"], cwd=package).returncode == 0


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        release = scratch / "release"
        check_out(release)
        if breakages := python_breakages(release, ROOT):
            sys.exit("\n".join([*breakages, f"these break the Python API of {RELEASE:.7}"]))
        os.environ["CARGO_TARGET_DIR"] = str(scratch / "target")
        api = released_api(release, scratch)
        uses = [use for path, item in api.exports for use in api.uses(path, item)]
        if not compiles(uses, scratch / "program"):
            sys.exit(f"the uses above compiled against the release {RELEASE:.7}, and no longer do")
    print(f"the Python API and all {len(uses)} uses of the Rust API of {RELEASE:.7} still hold")


if __name__ == "__main__":
    main()
