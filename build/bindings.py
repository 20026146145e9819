"""Writes the C library's entry points, the Fortran module and Python's declarations from kinetic.h.

Usage: python3 build/bindings.py [--check]. With --check it writes nothing, and fails if any is out of date.
"""

import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"

# For each plain type of C: Fortran's, NumPy's, the letter of Python's table, and C#'s.
PLAIN = {
    "int": ("integer(c_int)", "i4", "i", "int"),
    "size_t": ("integer(c_size_t)", "u8", "z", "nuint"),
    "double": ("real(c_double)", "f8", "d", "double"),
    "int64_t": ("integer(c_int64_t)", "", "", "long"),
    "uint32_t": ("integer(c_int32_t)", "", "", "uint"),
    "unsigned char": ("integer(c_signed_char)", "", "", "byte"),
    "char": ("character(kind=c_char)", "", "", "byte"),
}

# The enumerations that C# takes from the header, and their names there. The others are the library's own.
CSHARP_ENUMS = {"error": "Error", "type": "LabelType", "bound": "Bound", "choice": "Choice"}

# The enumerations that Python has as lists of words, and their names there.
WORDS = {"error": "CODES", "status": "STATUSES", "axis": "AXES", "entropy": "ENTROPIES"}

FORTRAN_HEAD = """\
! Generated from kinetic.h by build/bindings.py. Kinetic.Hpc for Fortran 2018: the header describes each function.
!
! A handle is a type(c_ptr), and a length an integer(c_size_t), such as size(f, kind=c_size_t). An array f(nx, ny, nz)
! is passed as it is. Indices and cells count from 0, as in C. An optional argument may be left out, with a length of 0.
module kinetic
  use, intrinsic :: iso_c_binding
  implicit none
"""


@dataclass(frozen=True)
class Declaration:
    """A parameter or a member, such as ``/* optional */ const double state[]``."""

    marks: str
    is_const: bool
    type: str
    stars: int
    name: str
    length: str | None

    @staticmethod
    def of(text: str) -> "Declaration":
        words = " ".join(text.split()).replace("*const ", "*")
        parts = re.fullmatch(r"(?:/\* (.*) \*/ )?(const )?([\w ]+) (\**)(\w+)(?:\[(\d*)\])?", words)
        if parts is None:
            raise ValueError(f"kinetic.h has the declaration {text!r}, which this script cannot read.")
        return Declaration(parts[1] or "", bool(parts[2]), parts[3], len(parts[4]), parts[5], parts[6])

    @property
    def is_pointer(self) -> bool:
        return self.stars > 0 or self.length is not None


class Header:
    """The enumerations, structs and functions of kinetic.h, each by its name without the prefix."""

    def __init__(self, text: str) -> None:
        code = re.sub(r"/\*(?! (optional|updated)( updated)? \*/).*?\*/", "", text, flags=re.S)
        self.enums = {
            name: {word: int(value) for word, value in re.findall(r"KINETIC_(\w+) = (-?\d+)", body)}
            for name, body in re.findall(r"enum kinetic_(\w+) {(.*?)}", code, re.S)
        }
        self.structs = {
            name: [Declaration.of(member) for member in body.split(";")[:-1]]
            for name, body in re.findall(r"struct kinetic_(\w+) {(.*?)}", code, re.S)
        }
        self.functions = {
            name: [Declaration.of(parameter) for parameter in parameters.split(",")]
            for name, parameters in re.findall(r"^int kinetic_(\w+)\(([^)]*)\);", code, re.M)
        }


def fortran_type(header: Header, parameter: Declaration) -> str:
    """A parameter's type and attributes."""
    is_struct = parameter.type.removeprefix("kinetic_") in header.structs
    if not is_struct and parameter.type not in PLAIN:
        given = "value" if parameter.length is None else "intent(in)"
        return "type(c_ptr), " + ("intent(out)" if parameter.stars == 2 else given)

    base = f"type({parameter.type})" if is_struct else PLAIN[parameter.type][0]
    intent = "in" if parameter.is_const else "inout" if "updated" in parameter.marks else "out"
    passing = f"intent({intent})" if parameter.is_pointer else "value"
    return f"{base}, {passing}" + (", optional" if "optional" in parameter.marks else "")


def fortran_lines(header: Header) -> Iterator[str]:
    for constants in header.enums.values():
        yield "  integer(c_int), parameter :: " + ", ".join(f"KINETIC_{word} = {n}" for word, n in constants.items())

    # A struct that a caller fills in starts as zeros, which are its defaults.
    given = {each.type for parameters in header.functions.values() for each in parameters if each.is_const}
    for name, members in header.structs.items():
        start = " = 0" if f"kinetic_{name}" in given else ""
        yield from ("", f"  type, bind(c) :: kinetic_{name}")
        yield from (f"    {PLAIN[member.type][0]} :: {member.name}{start}" for member in members)
        yield "  end type"

    yield from ("", "  interface", "    type(c_ptr) function kinetic_error_message() bind(c)")
    yield from ("      import", "    end function")
    for name, parameters in header.functions.items():
        names = ", ".join(parameter.name for parameter in parameters)
        yield from ("", f"    integer(c_int) function kinetic_{name}({names}) bind(c)", "      import")
        for parameter in parameters:
            shape = "" if parameter.length is None else f"({parameter.length or '*'})"
            yield f"      {fortran_type(header, parameter)} :: {parameter.name}{shape}"
        yield "    end function"
    yield from ("  end interface", "")


def fortran(header: Header) -> str:
    lines = (" &\n".join(textwrap.wrap(line, 118, subsequent_indent=8 * " ")) for line in fortran_lines(header))
    return "\n".join([FORTRAN_HEAD, *lines, (SOURCE / "fortran/helpers.inc").read_text() + "end module\n"])


def python_lines(header: Header) -> Iterator[str]:
    yield from ("# Generated from kinetic.h by build/bindings.py.", "# fmt: off")
    yield from ('"""The functions, structs and constants of the C library."""', "", "import numpy as np", "")
    yield "# After each name, a letter for each parameter: a pointer or handle, an int, a size_t or a double."
    yield "SIGNATURES = {"
    for name, parameters in header.functions.items():
        yield f'    "{name}": "{"".join("p" if each.is_pointer else PLAIN[each.type][2] for each in parameters)}",'
    yield "}"

    for name, members in header.structs.items():
        yield f"{name.upper()} = np.dtype(["
        yield from (f'    ("{member.name}", "{PLAIN[member.type][1]}"),' for member in members)
        yield "], align=True)"

    for name, constants in header.enums.items():
        if list(constants.values()) != list(range(len(constants))):
            yield from (f"{word} = {number}" for word, number in constants.items())
            continue
        yield f"{WORDS.get(name, name.upper() + 'S')} = ["
        yield from (f'    "{word.lower().removeprefix(name + "_").replace("_", "-")}",' for word in constants)
        yield "]"


def pascal(name: str) -> str:
    return name.removeprefix("kinetic_").title().replace("_", "")


def csharp_type(header: Header, parameter: Declaration) -> str:
    """That of a value, or of what a pointer points to."""
    if parameter.type in PLAIN:
        return "ClosureStatus" if parameter.name == "statuses" else PLAIN[parameter.type][3]
    if parameter.type.removeprefix("kinetic_") in header.structs:
        return pascal(parameter.type)
    return "void" if parameter.length is None else "nint"


def length_of(array: Declaration, parameters: list[Declaration]) -> Declaration | None:
    """The parameter that has an array's length: the next size, but the cells for an array of structs or statuses."""
    sizes = [each for each in parameters[parameters.index(array) :] if each.type == "size_t" and not each.is_pointer]
    cells = [size for size in sizes if size.name == "cells" and (array.type not in PLAIN or array.name == "statuses")]
    return next(iter(cells + sizes), None) if array.length == "" and array.type != "char" else None


def csharp_argument(header: Header, parameter: Declaration, parameters: list[Declaration]) -> str:
    """A parameter as the hand-written method takes it."""
    name, is_optional = f"@{parameter.name}", "optional" in parameter.marks
    if length := length_of(parameter, parameters):
        return f'new({name}, @{length.name}, "{parameter.name}")'
    if parameter.length:
        return f'SpanOf({name}, {parameter.length}, "{parameter.name}")'
    if parameter.type == "char" or (parameter.stars and csharp_type(header, parameter) != "void"):
        read = f'{"TextOf" if parameter.type == "char" else "At"}({name}, "{parameter.name}")'
        return f"{name} is null ? default : {read}" if is_optional else read
    return f'new((nint){name}, "{parameter.name}")' if parameter.stars and parameter.name != "values" else name


def csharp_lines(header: Header) -> Iterator[str]:
    yield from ("// Generated from kinetic.h by build/bindings.py.", "using System.Runtime.InteropServices;")
    yield from ("using Kinetic.Solvers;", "using static Kinetic.Interop.Boundary;", "", "namespace Kinetic.Interop;")
    for name, own in CSHARP_ENUMS.items():
        words = (f"{pascal(word.removeprefix(name.upper()))} = {n}" for word, n in header.enums[name].items())
        yield from ("", f"internal enum {own} {{ {', '.join(words)} }}")

    # The library's own FlowResult has the header's layout.
    for name, members in header.structs.items():
        fields = ", ".join(f"{csharp_type(header, member)} {pascal(member.name)}" for member in members)
        if name != "flow_result":
            yield from ("", f"internal readonly partial record struct {pascal(name)}({fields});")

    yield from ("", "// Each calls its method of Api, stores what that returns, and turns an exception into a code.")
    yield from ("internal static unsafe class Exports", "{")
    for name, parameters in header.functions.items():
        lengths = [length_of(each, parameters) for each in parameters]
        last = parameters[-1]
        is_result = last.stars == 2 or (last.stars == 1 and not last.is_const and csharp_type(header, last) != "void")
        given = [each for each in (parameters[:-1] if is_result else parameters) if each not in lengths]
        call = f"Api.{pascal(name)}({', '.join(csharp_argument(header, each, parameters) for each in given)})"
        if last.stars == 2:
            call = f'At((nint*)@{last.name}, "{last.name}") = 0; *@{last.name} = (void*)Handle.Add({call})'
        elif is_result:
            call = f'At(@{last.name}, "{last.name}") = {call}'
        stars = ("*" * (each.stars or each.is_pointer) for each in parameters)
        typed = (f"{csharp_type(header, each)}{own} @{each.name}" for each, own in zip(parameters, stars))
        yield f'    [UnmanagedCallersOnly(EntryPoint = "kinetic_{name}")]'
        yield from (f"    public static int {pascal(name)}({', '.join(typed)})", "    {")
        yield f"        try {{ {call}; return 0; }}"
        yield "        catch (Exception failure) { return Report(failure); }"
        yield "    }"
    yield "}"


def main(arguments: list[str]) -> int:
    header = Header((SOURCE / "c/kinetic.h").read_text())
    outputs = {
        SOURCE / "Kinetic.Interop/Exports.g.cs": "\n".join(csharp_lines(header)) + "\n",
        SOURCE / "fortran/kinetic.f90": fortran(header),
        SOURCE / "python/kinetic_hpc/_declarations.py": "\n".join(python_lines(header)) + "\n",
    }
    stale = [path for path, text in outputs.items() if not path.exists() or path.read_text() != text]
    for path in stale:
        if "--check" in arguments:
            print(f"{path.name} is out of date. Run build/bindings.py.", file=sys.stderr)
        else:
            path.write_text(outputs[path])
    return 1 if stale and "--check" in arguments else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
