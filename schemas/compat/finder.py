"""An import hook that serves the old module paths and names listed in `aliases.toml`."""

import inspect
import sys
import tomllib
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial, wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

ALIASES: dict[str, Any] = tomllib.loads(Path(__file__).with_name("aliases.toml").read_text("utf-8"))
_OLD_MODULES = frozenset(key.partition(":")[0] for key in ALIASES)


def install() -> None:
    """Add the hook. Importing any of the project's packages does this."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname not in _OLD_MODULES:
            return None
        spec = PathFinder.find_spec(fullname, path)
        # A folder that an upgrade left holding only `__pycache__` is found too, with no origin.
        if spec is not None and spec.origin is not None:
            spec.loader = _ExistingModuleLoader(fullname, spec.origin)
            return spec
        is_package = any(module.startswith(f"{fullname}.") for module in _OLD_MODULES)
        return ModuleSpec(fullname, _MovedModuleLoader(), is_package=is_package)


class _ExistingModuleLoader(SourceFileLoader):
    """Loads a module that still exists, and lets it answer for the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_old_attribute, module.__name__)


class _MovedModuleLoader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _MovedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """There is nothing to run: each name is looked up when it is asked for."""


class _MovedModule(ModuleType):
    """Stands in for a module that no longer exists."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return self._public_names()
        return _old_attribute(self.__name__, name)

    def __setattr__(self, name: str, value: Any) -> None:
        """Pass an assignment on, so that a program which patches a name still has its effect."""
        target = _target_of(self.__name__, name)
        if target is None:
            super().__setattr__(name, value)
        else:
            setattr(*target, value)

    def _public_names(self) -> list[str]:
        start = f"{self.__name__}:"
        names = [key.removeprefix(start) for key in ALIASES if key.startswith(start)]
        if self.__name__ in ALIASES:
            names += vars(import_module(ALIASES[self.__name__]))
        return [name for name in names if not name.startswith("_")]


def _target_of(module_name: str, name: str) -> tuple[ModuleType, str] | None:
    """Return the module and the name that stand for an old name; None if there is none."""
    key = f"{module_name}:{name}"
    if key in ALIASES:
        row = ALIASES[key]
        path = row if isinstance(row, str) else row["to"]
        new_module, _, new_name = path.partition(":")
        return import_module(new_module), new_name
    if module_name in ALIASES and not (name.startswith("__") or _is_submodule(module_name, name)):
        module = import_module(ALIASES[module_name])
        if name in vars(module):
            return module, name
    return None


def _is_submodule(module_name: str, name: str) -> bool:
    """Return whether `from module import name` should import a module, old or new."""
    full_name = f"{module_name}.{name}"
    folders = vars(sys.modules[module_name]).get("__path__")
    return full_name in _OLD_MODULES or bool(folders and PathFinder.find_spec(full_name, folders))


def _old_attribute(module_name: str, name: str) -> Any:
    target = _target_of(module_name, name)
    if target is None:
        raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
    module, new_name = target
    warn(f"{module_name}.{name} is deprecated; it is now {module.__name__}.{new_name}.")
    key = f"{module_name}:{name}"
    if isinstance(ALIASES.get(key), dict):
        return _with_old_arguments(key)
    return getattr(module, new_name)


def warn(message: str) -> None:
    """Give a DeprecationWarning at the first caller outside this package and the import system."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals["__name__"].startswith((__package__, "importlib")):
        frame = frame.f_back
        # `warnings` itself passes over the frames of the import system.
        if "importlib._bootstrap" not in frame.f_code.co_filename:
            level += 1
    # A released migration names old paths, and can never be edited.
    if ".migrations." not in frame.f_globals["__name__"]:
        warnings.warn(message, DeprecationWarning, stacklevel=level)


@cache
def _with_old_arguments(key: str) -> Any:
    """Return the function or class of a row, taking its keyword arguments by their old names."""
    row = ALIASES[key]
    module, _, name = row["to"].partition(":")
    target = getattr(import_module(module), name)
    call = renamed_arguments(**row["arguments"])(target)
    if not inspect.isclass(target):
        return call

    class Metaclass(type(target)):  # type: ignore[misc]
        """Makes the subclass below create, and recognise, instances of the target itself."""

        def __call__(cls, *args: Any, **kwargs: Any) -> Any:
            if cls is stand_in:
                return call(*args, **kwargs)
            return super().__call__(*args, **_renamed(kwargs, row["arguments"]))

        def __instancecheck__(cls, instance: object) -> bool:
            return isinstance(instance, target)

    namespace = {"__module__": module, "renamed_arguments": row["arguments"]}
    stand_in = Metaclass(key.partition(":")[2], (target,), namespace)
    return stand_in


def renamed_arguments(**new_names: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Return a decorator by which a function also takes keyword arguments by their old names."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function, updated=())
        def call(*args: Any, **kwargs: Any) -> Any:
            return function(*args, **_renamed(kwargs, new_names))

        vars(call)["renamed_arguments"] = new_names
        return call

    return decorate


def _renamed(arguments: Mapping[str, Any], new_names: Mapping[str, str]) -> dict[str, Any]:
    for name in arguments.keys() & new_names.keys():
        warn(f"The argument {name} is deprecated; it is now {new_names[name]}.")
    return {new_names.get(name, name): value for name, value in arguments.items()}
