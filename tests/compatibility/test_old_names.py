"""Every public name of the last release imports from its old path, and takes its old arguments."""

import ast
import inspect
import io
import subprocess
import sys
import tarfile
import warnings
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

RELEASE = "592e8f5"
ROOT = Path(__file__).parents[2]
PACKAGES = ("schemas", "ra", "metadata", "deposits")
# Importing these runs a command, or starts a web process's threads.
ENTRY_POINTS = ("ra.__main__", "ra.wsgi")


@cache
def released_modules():
    """The syntax tree of each module of the release; none if this is not a git checkout."""
    command = ["git", "-C", ROOT, "archive", RELEASE, *PACKAGES]
    archive = subprocess.run(command, capture_output=True)
    if archive.returncode:
        return {}
    trees = {}
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        for file in files:
            if file.name.endswith(".py") and "/migrations/0" not in file.name:
                name = file.name.removesuffix(".py").replace("/", ".").removesuffix(".__init__")
                trees[name] = ast.parse(files.extractfile(file).read())
    return {name: tree for name, tree in trees.items() if name not in ENTRY_POINTS}


def public_names(tree):
    """Each function, class, constant and name in `__all__`, with its definition if it has one."""
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = [n.id for t in targets for n in ast.walk(t) if isinstance(n, ast.Name)]
            if names == ["__all__"]:
                names = ast.literal_eval(node.value)
            elif isinstance(node.value, ast.Call) and ast.unparse(node.value.func) == "TypeVar":
                continue
            yield from ((name, None) for name in names if name != "logger")


def check_call(callable_, positional, required, keywords):
    """The old call binds: by position, by name, and with only its required arguments."""
    function = callable_.__init__ if inspect.isclass(callable_) else callable_
    renamed = getattr(callable_, "renamed_arguments", getattr(function, "renamed_arguments", {}))
    signature = inspect.signature(callable_)
    new_names = [renamed.get(name, name) for name in positional]
    keywords = {renamed.get(name, name): None for name in keywords}
    by_position = signature.bind(*new_names, **keywords).arguments
    assert all(by_position.get(name, name) == name for name in new_names), "the order changed"
    signature.bind(**dict.fromkeys(new_names), **keywords)
    signature.bind(**dict.fromkeys(renamed.get(name, name) for name in required))


def check_function(function, node, skip=0):
    arguments = node.args
    positional = [argument.arg for argument in arguments.args]
    required = positional[: len(positional) - len(arguments.defaults)]
    keywords = [argument.arg for argument in arguments.kwonlyargs]
    required += [n for n, d in zip(keywords, arguments.kw_defaults, strict=True) if d is None]
    check_call(function, positional[skip:], required[skip:], keywords)


def check_class(class_, node):
    fields = [one for one in node.body if isinstance(one, ast.AnnAssign)]
    is_record = hasattr(class_, "__struct_fields__") or hasattr(class_, "_fields")
    if fields and (is_record or (node.decorator_list and not node.bases)):
        names = [field.target.id for field in fields]
        check_call(class_, names, [f.target.id for f in fields if f.value is None], [])
    for member in node.body:
        if not isinstance(member, ast.FunctionDef):
            continue
        decorators = " ".join(map(ast.unparse, member.decorator_list))
        if member.name == "__init__":
            check_function(class_, member, skip=1)
        elif member.name.startswith("_"):
            continue
        elif "property" in decorators:
            assert hasattr(class_, member.name), f"{member.name} is gone"
        else:
            check_function(getattr(class_, member.name), member, "classmethod" in decorators)


@pytest.mark.parametrize("package", PACKAGES)
def test_each_name_imports_from_its_old_path_and_takes_its_old_arguments(package):
    if not released_modules():
        pytest.skip(f"the release {RELEASE} is not in this folder's git history")
    problems, checked = [], 0
    for module_name, tree in released_modules().items():
        if module_name.partition(".")[0] != package:
            continue
        for name, node in public_names(tree):
            if name.startswith("_"):
                continue
            checked += 1
            try:
                with warnings.catch_warnings(record=True) as given:
                    warnings.simplefilter("always")
                    module = import_module(module_name)
                    found = getattr(module, name)
                has_moved = name not in vars(module)
                assert not has_moved or DeprecationWarning in [w.category for w in given]
                if isinstance(node, ast.FunctionDef):
                    check_function(found, node)
                elif isinstance(node, ast.ClassDef):
                    check_class(found, node)
            except (AssertionError, AttributeError, ImportError, TypeError) as error:
                problems.append(f"{module_name}.{name}: {error!r}")
    assert not problems, "\n".join(problems)
    assert checked > 100


def test_an_old_program_runs_and_is_told_where_its_names_are(tmp_path):
    program = tmp_path / "old.py"
    program.write_text(
        "import schemas.urls\n"
        "from schemas import identifiers\n"
        "from schemas.kernel.model import Name\n"
        "from schemas.faults import either\n"
        "print(schemas.urls.problem_with('https://a.example/', 99), Name('A', 'Title').value)\n"
        "print(identifiers.is_doubtful('ISSN', '0036-8076'), either(['a', 'b']))\n"
    )
    result = subprocess.run([sys.executable, program], capture_output=True, text=True, check=True)
    assert result.stdout == "None A\nTrue a or b\n"
    told = "old.py:3: DeprecationWarning: schemas.kernel.model.Name is deprecated; it is now "
    assert told + "schemas.model.kernel.Name." in result.stderr


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from schemas.details import Nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("schemas.nothing")
