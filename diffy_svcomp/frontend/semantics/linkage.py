"""Which definition, in which file, each name with linkage stands for."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum

from pycparser import c_ast

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.semantics.compatibility import compatible
from diffy_svcomp.frontend.semantics.ctype import VOID, Array, CType, Function, Pointer, Qualified, Record
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.model import Model, require_complete
from diffy_svcomp.frontend.semantics.prototypes import PRIMITIVES, prototype
from diffy_svcomp.frontend.semantics.scopes import Scope
from diffy_svcomp.frontend.semantics.tree import Initialiser, Storage, Symbol
from diffy_svcomp.frontend.syntax.parse import Unit
from diffy_svcomp.ir.program import Position


class Strength(IntEnum):
    DECLARED = 0
    YIELDING = 1  # a weak or inline definition
    DEFINED = 2


class File:
    """A translation unit, with what it declares with linkage."""

    def __init__(self, unit: Unit, number: int, *, in_library: bool) -> None:
        self.unit, self.number, self.in_library = unit, number, in_library
        self.scope = Scope()
        self.entities: dict[str, Entity] = {}
        self.is_read = False  # until then its names stand for its own declarations, and expressions only give types

    def position(self, position: Position) -> Position:
        """A unit calls its own file "", which the program calls only the first."""
        return position._replace(file=self.unit.file) if self.number and not position.file else position

    def error(self, cause: str, position: Position) -> InputError:
        return InputError(cause, position.file or self.unit.file, position.line, position.column)


class Entity:
    """A function or object with linkage, as all the declarations of one file give it."""

    def __init__(self, name: str, file: File, declared: Qualified, position: Position, *, internal: bool) -> None:
        self.name, self.file, self.declared, self.position, self.internal = name, file, declared, position, internal
        self.is_defined = False
        self.source: tuple[c_ast.Node, Scope] | None = None  # its body or initialiser, and what that can see
        self.is_weak = False
        self.is_inline = True  # as long as every declaration is only for inlining
        self.is_only_inlined = False  # its body is `gnu_inline`, so another may follow
        self.alignment = 0
        self.value: int | None = None  # of a const scalar
        self.obstacle = ""  # what a declaration has that is not modelled

    @property
    def strength(self) -> Strength:
        if not self.is_defined:
            return Strength.DECLARED
        return Strength.YIELDING if self.is_weak or self.is_inline or self.is_only_inlined else Strength.DEFINED


class Linker:
    """Gives each object its one Symbol and each function its key, as the program comes to mention them."""

    def __init__(self, model: Model, library: Callable[[str], File | None]) -> None:
        self.model = model
        self.functions: dict[str, Entity] = {}  # by key
        self.objects: dict[Symbol, Entity | Initialiser] = {}  # an Entity's initialiser is not yet read
        self.values: dict[Symbol, int] = {}  # of const scalars, which gcc takes for constants where it needs one
        self._library = library
        self._files: list[File] = []
        self._definitions: dict[str, Entity] = {}
        self._undefined: dict[str, Entity] = {}
        self._resolved: dict[Entity, Entity] = {}
        self._keys: dict[Entity, str] = {}
        self._symbols: dict[Entity, Symbol] = {}

    def add(self, file: File) -> None:
        self._files.append(file)
        for name, entity in file.entities.items():
            if entity.internal or not entity.is_defined:
                continue
            earlier = self._definitions.setdefault(name, entity)
            if earlier is not entity and earlier.strength == entity.strength == Strength.DEFINED:
                raise file.error(f"{name} is defined twice, also in {earlier.file.unit.file}", entity.position)
            if entity.strength > earlier.strength:
                self._definitions[name] = entity

    def root(self, name: str) -> str | None:
        """The key of a function that the user defines, which is its name even if it is static."""
        candidates = [self._definitions.get(name), *(file.entities.get(name) for file in self._files)]
        for entity in candidates:
            if entity and entity.is_defined and isinstance(entity.declared.type, Function):
                self._keys[entity], self.functions[name] = name, entity
                return name
        return None

    def is_users(self, entity: Entity) -> bool:
        """Whether one of the user's files defines it."""
        is_own = entity.is_defined and not entity.file.in_library
        return is_own or (not entity.internal and entity.name in self._definitions)

    def function(self, entity: Entity) -> tuple[str, Function]:
        """Its key, and its own type."""
        entity = self._resolve(entity)
        kind = entity.declared.type
        assert isinstance(kind, Function)
        if not entity.file.is_read:
            return entity.name, kind
        if entity not in self._keys:
            hidden = entity.internal or (entity.file.in_library and entity.is_defined and self._is_taken(entity.name))
            key = self._keys[entity] = f"{entity.name}:{entity.file.number}" if hidden else entity.name
            self.functions.setdefault(key, entity)
        return self._keys[entity], kind if entity.is_defined else prototype(entity.name, self.model) or kind

    def symbol(self, entity: Entity) -> Symbol:
        entity = self._resolve(entity)
        if entity in self._symbols:
            return self._symbols[entity]
        kind, qualifiers = entity.declared
        if entity.file.is_read:
            kind = self._completed(entity)
        alignment = entity.alignment
        if entity.file.is_read and not alignment:
            alignment = self.model.alignment(entity.declared)
        read_only = "const" in qualifiers.words
        symbol = Symbol(entity.name, kind, Storage.STATIC, entity.position, alignment or 1, read_only, qualifiers)
        if entity.value is not None:
            self.values[symbol] = entity.value
        if entity.file.is_read:
            self._symbols[entity], self.objects[symbol] = symbol, entity
        return symbol

    def users_object(self, entity: Entity) -> Symbol | None:
        """Without loading the library, and without failing for an object that the program may never use."""
        if not self.is_users(entity) or isinstance(entity.declared.type, Function):
            return None
        try:
            return self.symbol(entity)
        except (Invalid, NotModelled):
            return None

    def _completed(self, entity: Entity) -> CType:
        kind = entity.declared.type
        is_open = isinstance(kind, Array) and kind.length is None
        if not entity.is_defined and (is_open or kind is VOID or (isinstance(kind, Record) and kind.layout is None)):
            raise NotModelled(f"external variable {entity.name}")
        if isinstance(kind, Array) and is_open:
            return Array(kind.element, 1)
        require_complete(kind)
        return kind

    def _is_taken(self, name: str) -> bool:
        return name in self._definitions or name in self.functions

    def provided(self, name: str) -> Entity | None:
        """The library's definition."""
        is_primitive = name.startswith(("__VERIFIER_", "__assert")) or name in PRIMITIVES
        file = None if is_primitive else self._library(name)
        return None if file is None else file.entities.get(name)

    def _resolve(self, entity: Entity) -> Entity:
        if not entity.file.is_read or entity.internal:
            found = entity
        elif entity in self._resolved:
            found = self._resolved[entity]
        else:
            found = self._resolved[entity] = self._definition_of(entity)
        if obstacle := entity.obstacle or found.obstacle:
            raise NotModelled(obstacle)
        if entity.is_weak and entity.file.is_read and not found.is_defined:
            raise NotModelled(f"weak declaration of {entity.name} without a definition")
        return found

    def _definition_of(self, entity: Entity) -> Entity:
        name, kind = entity.name, entity.declared.type
        users = self._definitions.get(name)
        # The C library's calls of itself do not go to the user's functions of the same names.
        if users is None or entity.file.in_library:
            provided = self.provided(name)
            if provided is not None and _stands_for(provided.declared.type, kind):
                return provided
        if entity.is_defined and entity.is_inline and users and users.strength is not Strength.DEFINED:
            return entity
        found = users or self._undefined.setdefault(name, entity)
        strictly = users is not None and not entity.file.in_library
        if not (compatible if strictly else _stands_for)(found.declared.type, kind):
            if not strictly:
                raise NotModelled(f"declarations of {name} that disagree")
            raise Invalid(f"the declarations of {name} in {entity.file.unit.file} and {found.file.unit.file} disagree")
        return found


def _stands_for(provided: CType, declared: CType) -> bool:
    """A preprocessed program has the system's declarations, which differ from our library's."""
    both = type(provided) is type(declared) and isinstance(provided, Function | Pointer)
    return both or compatible(provided, declared)
