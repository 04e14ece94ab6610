"""The macro processor: `@#` directives and `@{...}`.

As in Dynare, it runs before comments are removed, so a directive inside /* */ still acts.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from dsge.language.macro_scope import Scope, parse
from dsge.language.macro_values import MacroError, Value, show, truth
from dsge.language.source import Line, Place
from ingest import InputError, read_text, suggest
from notes import Note

MAX_NESTING = 32  # of conditions, loops and includes together
MAX_TURNS = 100_000  # of a loop, times those of the loops around it
MAX_CHARACTERS = 5_000_000  # of the expanded text

_DIRECTIVE = re.compile(r"\s*@#\s*(\w*)(.*)", re.DOTALL)
_SUBSTITUTION = re.compile(r'@\{((?:"[^"]*"|[^}"])*)\}')
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SIMPLE = ("define", "include", "includepath", "echo", "error", "echomacrovars", "line")
# On Dynare's command line, these concern its files, messages and speed.
_HARMLESS_OPTION = re.compile(
    r"no\w+|\w*json\w*|savemacro|linemacro|warn_uninit|console|debug|fast|onlyclearglobals"
    r"|minimal_workspace|compute_xrefs|stochastic|use_dll|params_derivs_order|transform_unary_ops"
)


@dataclass
class _Directive:
    """A directive with the lines that it governs. An `if` chains to its `elseif` or `else`."""

    name: str
    argument: str
    place: Place
    body: list["Line | _Directive"] = field(default_factory=list)
    otherwise: "_Directive | None" = None


def expand(path: Path, defines: Mapping[str, object]) -> tuple[list[Line], list[str]]:
    """The lines of a file once its macros have run, and notes for the user."""
    expander = _Expander(path, {**_first_line_defines(path), **defines})
    expander.include(path, Place(path.name, 1))
    for name in defines:
        if name not in expander.mentioned:
            hint = suggest(name, sorted(expander.offered)) + " " if expander.offered else ""
            raise InputError(
                f'{path.name}: -D {name} would change nothing, as no macro uses "{name}". '
                f"{hint}To change a parameter, use --set."
            )
    return expander.output, list(dict.fromkeys(expander.notes))


def _first_line_defines(path: Path) -> dict[str, str]:
    """The -D options in a first line such as "// --+ options: -DX=1 +--"."""
    line = re.match(r"\s*//\s*--\+\s*options:(.*?)\+--", read_text(path))
    define = re.compile(r'-D(\w+)(?:=("[^"]*"|\[.*?\]|[^\s,]+))?')
    found, others = define.findall(line[1] if line else ""), define.sub("", line[1] if line else "")
    for option in re.findall(r"([^\s,=]+)(?:=\S*)?", others):
        if not _HARMLESS_OPTION.fullmatch(option):
            raise Place(path.name, 1).error(f'the option "{option}" is not supported. Remove it.')
    return {name: value or "1" for name, value in found}


def _lines(path: Path) -> Iterator[Line]:
    """The file's lines, with a directive that ends in two backslashes joined to the next."""
    numbered = enumerate(read_text(path).split("\n"), start=1)
    for number, text in numbered:
        while _DIRECTIVE.match(text) and (more := re.search(r"\\\\\s*(//.*)?$", text)):
            text = text[: more.start()] + " " + next(numbered, (0, ""))[1]
        yield Line(text, Place(path.name, number))


def _too_deep(place: Place) -> InputError:
    return place.error(
        f"macro conditions, loops and includes are nested past the limit of {MAX_NESTING} levels. "
        "Flatten them."
    )


def _nest(lines: list[Line]) -> list[Line | _Directive]:
    """Put each line under the directive that governs it."""
    top = _Directive("", "", Place("", 0))
    stack = [(top, top)]  # each open directive, and its branch being filled
    for line in lines:
        opener, branch = stack[-1]
        if not (found := _DIRECTIVE.match(line.text)):
            branch.body.append(line)
            continue
        node = _Directive(found[1].lower(), found[2], line.place)
        closer = _CLOSERS.get(opener.name)
        if node.name in _SIMPLE or node.name in _CLOSERS:
            branch.body.append(node)
            if node.name in _CLOSERS:
                stack.append((node, node))
            if len(stack) > MAX_NESTING + 1:
                raise _too_deep(line.place)
        elif node.name == closer:
            stack.pop()
        elif node.name in ("else", "elseif") and closer == "endif" and branch.name != "else":
            if node.name == "else" and re.match(r"\s*\w", node.argument):
                raise line.place.error('"@#else" takes no condition. Write "@#elseif".')
            branch.otherwise = node
            stack[-1] = (opener, node)
        elif node.name in ("else", "elseif", "endif", "endfor"):
            raise line.place.error(f'this "@#{node.name}" has no open directive that it fits.')
        else:
            known = [*_SIMPLE, *_CLOSERS, "else", "elseif", "endif", "endfor"]
            raise line.place.error(
                f'"@#{node.name}" is not a macro directive. {suggest(node.name, known)}'
            )
    if len(stack) > 1:
        opener = stack[-1][0]
        raise opener.place.error(
            f'this "@#{opener.name}" is never closed. Add "@#{_CLOSERS[opener.name]}".'
        )
    return top.body


@contextmanager
def _at(where: object) -> Iterator[None]:
    try:
        yield
    except MacroError as error:
        message = str(error)
        raise InputError(f"{where}: {message}{'' if message[-1] in '.?' else '.'}") from None
    except RecursionError:
        raise InputError(
            f"{where}: a macro expression is nested too deeply, or a macro function calls itself."
        ) from None


class _Expander:
    def __init__(self, path: Path, defines: Mapping[str, object]) -> None:
        self.scope = Scope()
        self.output: list[Line] = []
        self.notes: list[str] = []
        self.mentioned: set[str] = set()  # every word in a directive or a substitution
        self.offered: set[str] = set()  # the names that the file defines or tests
        self.folders = [path.parent]
        self.open_files: list[Path] = []
        self.depth = 0
        self.turns = 1
        self.characters = 0
        for name, value in defines.items():
            with _at(f"-D {name}={value}"):
                self.scope.variables[name] = self._given(value)
        self.given = dict(self.scope.variables)

    def _given(self, value: object) -> Value:
        if isinstance(value, str):
            bare_word = value.isidentifier() and value not in ("true", "false")
            return value if bare_word else self.scope.value(value)
        if isinstance(value, list | tuple):
            return [item if isinstance(item, str) else self._given(item) for item in value]
        return value if isinstance(value, bool) else self.scope.value(str(value))

    def include(self, path: Path, place: Place) -> None:
        if path.resolve() in self.open_files:
            chain = " -> ".join(file.name for file in [*self.open_files, path])
            raise place.error(f"circular include: {chain}. Remove one of these @#include lines.")
        self.scope.spend(100)
        lines = list(_lines(path))
        for line in lines:
            found = _DIRECTIVE.match(line.text)
            for text in [found[2]] if found else _SUBSTITUTION.findall(line.text):
                self.mentioned.update(re.findall(r"\w+", text))
            if found and found[1] in ("define", "ifdef", "ifndef"):
                self.offered.update(re.findall(r"\w+", found[2])[:1])
        self.open_files.append(path.resolve())
        self._run(_nest(lines), place)
        self.open_files.pop()

    def _run(self, nodes: list[Line | _Directive], place: Place) -> None:
        if self.depth > MAX_NESTING:
            raise _too_deep(place)
        self.depth += 1
        for node in nodes:
            with _at(node.place):
                self.scope.spend()
                if isinstance(node, Line):
                    self._write(node)
                else:
                    self._obey(node)
        self.depth -= 1

    def _write(self, line: Line) -> None:
        text = _SUBSTITUTION.sub(lambda found: show(self.scope.value(found[1])), line.text)
        self.characters += len(text) + 1
        if self.characters > MAX_CHARACTERS:
            raise MacroError(f"the model's text passes the limit of {MAX_CHARACTERS:,} characters")
        self.output.append(Line(text, line.place))

    def _obey(self, node: _Directive) -> None:
        match node.name:
            case "define":
                self._define(node)
            case "if" | "ifdef" | "ifndef":
                self._branch(node)
            case "for":
                self._loop(node)
            case "include":
                self.include(self._find(show(self.scope.value(node.argument))), node.place)
            case "includepath":
                self.folders.append(self.folders[0] / show(self.scope.value(node.argument)))
            case "echo":
                self.notes.append(_echoed(node.place, show(self.scope.value(node.argument))))
            case "error":
                raise MacroError(
                    f"the file stops with @#error: {show(self.scope.value(node.argument))}"
                )

    def _define(self, node: _Directive) -> None:
        name = self.scope.define(node.argument)
        if name in self.given and self.scope.variables[name] != self.given[name]:
            self.notes.append(Note("solving.redefined", place=node.place, name=name))

    def _branch(self, first: _Directive) -> None:
        node: _Directive | None = first
        while node is not None:
            with _at(node.place):
                chosen = self._holds(node)
            if chosen:
                self._run(node.body, node.place)
                return
            node = node.otherwise

    def _holds(self, node: _Directive) -> bool:
        if node.name in ("ifdef", "ifndef"):
            tested = parse(node.argument, "expression").children[0]
            if tested.data != "name":
                raise MacroError(f'"@#{node.name}" takes one name. For a condition, use "@#if"')
            return self.scope.defines(str(tested.children[0])) == (node.name == "ifdef")
        return node.name == "else" or truth(self.scope.value(node.argument))

    def _loop(self, node: _Directive) -> None:
        turns = list(self.scope.turns(parse(node.argument, "loop"), {}))
        outer = self.turns
        self.turns *= len(turns)
        if self.turns > MAX_TURNS:
            raise MacroError(
                f"this loop and those around it would run {self.turns:,} times; the limit is "
                f"{MAX_TURNS:,}. Use fewer or shorter loops"
            )
        for turn in turns:
            self.scope.variables.update(turn)
            self._run(node.body, node.place)
        self.turns = outer

    def _find(self, name: str) -> Path:
        for folder in [*self.folders, self.open_files[-1].parent]:
            if (candidate := folder / name.replace("\\", "/")).is_file():
                return candidate
        raise MacroError(
            f'the included file "{name}" is not beside the model. Put it there, or name its '
            "folder with @#includepath"
        )


def _echoed(place: Place, text: str) -> str:
    """A file's own words. By starting them with "Assumed: ", it marks an assumption."""
    what = text.removeprefix("Assumed: ")
    return f"{place}: {text}" if what == text else Note("solving.assumed", place=place, what=what)
