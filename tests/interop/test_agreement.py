"""The header is the contract. The exports, the Fortran module and the Python binding must all say the same."""

import re

import pytest
from kinetic_hpc import _declarations, _library

LETTERS = {"int": "i", "size_t": "z", "long": "z", "double": "d"}


def letter(declaration):
    words = declaration.replace("const ", "").split()
    return "p" if re.search(r"[*\[]", declaration) else LETTERS[words[0]]


def split(parameters):
    return [p.strip() for p in parameters.split(",") if p.strip() not in ("", "void")]


def plain(name):
    return re.search(r"(\w+)(\[\d*\])?$", name)[1].replace("_", "").lower()


def describe(parameters):
    return [(letter(p), plain(p)) for p in split(parameters)]


def functions(c):
    return {name: describe(parameters) for name, parameters in re.findall(r"\bkinetic_(\w+) ?\(([^)]*)\);", c)}


def structs(c):
    return {
        name: describe(body.replace(";", ",")) for name, body in re.findall(r"struct kinetic_(\w+) {(.*?)}", c, re.S)
    }


def constants(text):
    return {name: int(value) for name, value in re.findall(r"KINETIC_(\w+) = (-?\d+)", text)}


@pytest.fixture(scope="module")
def header(prefix):
    return re.sub(r"/\*.*?\*/", "", (prefix / "include/kinetic.h").read_text(), flags=re.S)


def enum(header, name, prefix=""):
    values = constants(re.search(rf"enum kinetic_{name} {{(.*?)}}", header, re.S)[1])
    return {word.removeprefix(prefix).lower().replace("_", "-"): value for word, value in values.items()}


def test_every_library_exports_the_header(run, prefix, header):
    libraries = list(prefix.glob("lib/*.so"))
    assert len(libraries) > 1 and len(functions(header)) > 55
    for library in libraries:
        assert set(re.findall(r" T kinetic_(\w+)", run("nm", "-D", library))) == set(functions(header))


def test_the_librarys_enumerations_have_its_numbers(source, header):
    names = [
        "Closure/ClosureSta*",
        "Closure/FlowOptions",
        "Parts/Collision[MS]*",
        "Parts/WallSide",
        "Compression/RecoveryResult",
    ]
    files = [file for name in names for file in source.glob(f"src/Kinetic.Solvers/{name}.cs")]
    code = re.sub(r"//.*", "", "".join(file.read_text() for file in files))

    def numbers(name):
        members = [m.split(" = ") for m in split(re.search(rf"enum {name}\s*{{(.*?)}}", code, re.S)[1])]
        return {re.sub(r"\B([A-Z])", r"-\1", m[0]).lower(): int(m[1]) if m[1:] else i for i, m in enumerate(members)}

    assert numbers("ClosureStatus") == enum(header, "status")
    assert numbers("ClosureStage") == enum(header, "stage", "STAGE_")
    assert numbers("CollisionModel") == enum(header, "model")
    assert numbers("CollisionStep") == enum(header, "step")
    assert numbers("WallSide") == enum(header, "side")
    assert numbers("RecoveryStop") == enum(header, "stop", "STOP_")
    assert numbers("EntropyAxes") == enum(header, "entropy", "ENTROPY_")


def test_the_fortran_module_does(run, prefix, header, tmp_path):
    module = prefix / "include/kinetic.f90"
    as_c = run("gfortran", "-fc-prototypes", "-fsyntax-only", module, cwd=tmp_path)
    assert functions(as_c) == functions(header)
    assert structs(as_c) == structs(header)
    assert constants(module.read_text()) == constants(header)


def test_the_python_binding_does(header):
    letters = {name: "".join(kind for kind, _ in parameters) for name, parameters in functions(header).items()}
    assert {"error_message": "", **_declarations.SIGNATURES} == letters
    for name, members in structs(header).items():
        dtype = getattr(_declarations, name.upper())
        assert [({"i4": "i", "u8": "z", "f8": "d"}[dtype[f].str[1:]], plain(f)) for f in dtype.names] == members

    def numbers(names):
        return {name: i for i, name in enumerate(names)}

    assert numbers(_declarations.STATUSES) == enum(header, "status")
    assert numbers(_declarations.STAGES) == enum(header, "stage", "STAGE_")
    assert numbers(_declarations.BOUNDS) == enum(header, "bound")
    assert numbers(_declarations.MODELS) == enum(header, "model")
    assert numbers(_declarations.STEPS) == enum(header, "step")
    assert numbers(_declarations.STOPS) == enum(header, "stop", "STOP_")
    assert numbers(_declarations.TYPES) == enum(header, "type")
    assert {"conserved": _declarations.CONSERVED} == enum(header, "order")
    assert numbers(_declarations.SIDES) == enum(header, "side")
    assert numbers(["ok", *_library.ERRORS]) == enum(header, "error", "ERROR_")
