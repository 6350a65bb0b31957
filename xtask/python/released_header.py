"""Fails if ode.h has lost or changed a released declaration. Usage: released_header.py [HEADER]

Each declaration of the released header becomes a few lines of C, which compile after today's header only if it
declares the same:

- A function or typedef is used, to show that it is there, and declared again, which C allows only for the same type.
- A struct is defined again under another name, and the two must agree in size, alignment, offsets and field types.
- A constant of an enum must have its number.

C cannot see a field that was added in a struct's padding, or the body of a macro, so those are compared as text.
Additions pass, and so do new names for parameters. The compiler is CC, or else `cc`; it must be GCC or Clang.
"""

import os
import re
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import released

HEADER = "crates/capi/include/ode.h"

COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
CPP_ONLY = re.compile(r"#ifdef __cplusplus.*?#endif", re.DOTALL)
DIRECTIVE = re.compile(r"^#.*", re.MULTILINE)
MACRO = re.compile(r"^#define (?P<name>\w+)(?P<body>.*)", re.MULTILINE)
# Up to the next semicolon outside braces. The header nests no braces.
DECLARATION = re.compile(r"(?:[^;{}]|\{[^{}]*\})+;")
STRUCT = re.compile(r"typedef struct (?P<name>\w+) \{(?P<fields>[^{}]*)\} (?P=name);")
ENUM = re.compile(r"enum \{(?P<constants>[^{}]*)\};")
TYPEDEF = re.compile(r"typedef [\w ]+ (?P<name>\w+);")
FUNCTION = re.compile(r"\w+ (?P<name>\w+)\(.*\);")
# The name in `void (*name)(int)`, or in `double name[3]`.
FIELD_NAME = re.compile(r"(?<=\(\*)\w+|\w+(?=(?:\[\d+\])*$)")


def declarations(header: str) -> list[str]:
    code = DIRECTIVE.sub("", CPP_ONLY.sub("", header))
    return [" ".join(declaration.split()) for declaration in DECLARATION.findall(code)]


def field_names(fields: str) -> list[str]:
    return [FIELD_NAME.findall(field.strip())[0] for field in fields.split(";") if field.strip()]


def assertion(condition: str, complaint: str) -> str:
    return f'_Static_assert({condition}, "{complaint}");'


def struct_checks(name: str, fields: str) -> Iterator[str]:
    before = f"struct Released{name}"
    yield f"{before} {{{fields}}};"
    yield assertion(f"sizeof({name}) == sizeof({before})", f"{name} has another size")
    yield assertion(f"_Alignof({name}) == _Alignof({before})", f"{name} has another alignment")
    for field in field_names(fields):
        yield assertion(f"offsetof({name}, {field}) == offsetof({before}, {field})", f"{name}.{field} has moved")
        # Addresses, because the comparison would overlook a `const` on the field itself.
        types = f"__typeof__(&(({name} *)0)->{field}), __typeof__(&(({before} *)0)->{field})"
        yield assertion(f"__builtin_types_compatible_p({types})", f"{name}.{field} has another type")


def checks_in_c(header: str) -> tuple[str, Counter[str]]:
    """The C that holds a later header to this one, and how many things of each kind it checks."""
    lines = ["#pragma pack()"]
    counts: Counter[str] = Counter()
    for declaration in declarations(header):
        if struct := STRUCT.fullmatch(declaration):
            lines += struct_checks(struct["name"], struct["fields"])
            counts["structs"] += 1
        elif enum := ENUM.fullmatch(declaration):
            for constant in enum["constants"].split(","):
                name, number = map(str.strip, constant.split("="))
                lines.append(assertion(f"{name} == {number}", f"{name} is no longer {number}"))
                counts["numbers"] += 1
        elif typedef := TYPEDEF.fullmatch(declaration):
            lines += [f"extern {typedef['name']} *uses_{typedef['name']};", declaration]
            counts["typedefs"] += 1
        elif function := FUNCTION.fullmatch(declaration):
            lines += [f"extern __typeof__({function['name']}) *uses_{function['name']};", declaration]
            counts["functions"] += 1
        else:
            sys.exit(f"This script has no check for a declaration of the released header: {declaration}")
    return "\n".join(lines) + "\n", counts


def macros(header: str) -> dict[str, str]:
    return {macro["name"]: "".join(macro["body"].split()) for macro in MACRO.finditer(header)}


def struct_fields(header: str) -> dict[str, list[str]]:
    return {struct["name"]: field_names(struct["fields"]) for struct in STRUCT.finditer(header)}


def breaks_in_text(before: str, today: str) -> Iterator[str]:
    todays_macros = macros(today)
    for name, body in macros(before).items():
        if todays_macros.get(name) != body:
            yield f"the macro {name} is no longer {body}"
    todays_fields = struct_fields(today)
    for name, fields in struct_fields(before).items():
        if todays_fields.get(name) != fields:
            yield f"the fields of {name} are no longer {', '.join(fields)}"


def main(path: Path) -> None:
    before = COMMENT.sub("", released.read(HEADER))
    today = COMMENT.sub("", path.read_text(encoding="utf-8"))
    source, counts = checks_in_c(before)
    compiler = shlex.split(os.environ.get("CC", "cc"))
    flags = ["-std=c11", "-fsyntax-only", "-Wno-deprecated-declarations", "-include", str(path), "-x", "c", "-"]
    compiled = subprocess.run([*compiler, *flags], input=source, text=True)
    breaks = list(breaks_in_text(before, today))
    if breaks or compiled.returncode != 0:
        sys.exit("\n".join([*breaks, f"{path.name} breaks programs written against release {released.VERSION}"]))
    counts["macros"] = len(macros(before))
    kept = ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items()))
    print(f"header: {kept} are as in release {released.VERSION}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else released.ROOT / HEADER)
