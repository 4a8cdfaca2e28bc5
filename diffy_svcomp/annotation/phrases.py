"""ACSL terms as values that can be compared, rewritten and printed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import chain, count
from typing import NamedTuple

from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.syntax.tokens import Token


class Beyond(Exception):
    """A construct for which no annotation can be found or written. The argument names it."""


class Form(Enum):
    ATOM = auto()  # a name or a literal
    PREFIX = auto()
    INFIX = auto()
    CHAIN = auto()  # `words` are the relations
    CHOICE = auto()
    CALL = auto()  # `words` are the labels
    AT = auto()  # `text` is the label
    INDEX = auto()
    MEMBER = auto()
    CAST = auto()  # `words` are those of the type
    BINDER = auto()  # `words` are the variables, which are integers
    LET = auto()
    RANGE = auto()
    UNREAD = auto()


class Phrase(NamedTuple):
    form: Form
    text: str = ""
    parts: tuple[Phrase, ...] = ()
    words: tuple[str, ...] = ()


RESULT = Phrase(Form.ATOM, "\\result")
OPEN = Phrase(Form.ATOM, "")  # the end of a range that has none
_SIGNS = ("?", "<==>", "==>", "||", "^^", "&&", "|", "^", "&", "==", "<< >>", "+ -", "* / %")
_LEVEL = {sign: level for level, signs in enumerate(_SIGNS, 1) for sign in signs.split()}
_UNARY, _POSTFIX = len(_SIGNS) + 1, len(_SIGNS) + 2
_BOUND_NAMES = ("k", "m", "j", "l", "u", "v")


def atom(text: str | int) -> Phrase:
    return prefix("-", atom(-text)) if isinstance(text, int) and text < 0 else Phrase(Form.ATOM, str(text))


def prefix(sign: str, operand: Phrase) -> Phrase:
    return Phrase(Form.PREFIX, sign, (operand,))


def infix(sign: str, first: Phrase, *others: Phrase) -> Phrase:
    for other in others:
        first = Phrase(Form.INFIX, sign, (first, other))
    return first


def compared(relations: Sequence[str], *operands: Phrase) -> Phrase:
    return Phrase(Form.CHAIN, "", operands, tuple(relations))


def call(name: str, *arguments: Phrase) -> Phrase:
    return Phrase(Form.CALL, name, arguments)


def at(operand: Phrase, label: str) -> Phrase:
    return Phrase(Form.AT, label, (operand,))


def span(low: Phrase, high: Phrase) -> Phrase:
    return low if low == high != OPEN else Phrase(Form.RANGE, "", (low, high))


def binder(word: str, variables: Sequence[str], guards: Sequence[Phrase], body: Phrase) -> Phrase:
    if guards:
        body = infix("==>", infix("&&", *guards), body) if word == "\\forall" else infix("&&", *guards, body)
    return Phrase(Form.BINDER, word, (body,), tuple(variables)) if variables else body


def _is_literal(phrase: Phrase) -> bool:
    """In decimal, and not from a macro."""
    return phrase.form is Form.ATOM and phrase.text.isdigit() and phrase == atom(int(phrase.text))


def plus(operand: Phrase, amount: int) -> Phrase:
    if _is_literal(operand):
        return atom(int(operand.text) + amount)
    if operand.form is Form.INFIX and operand.text in ("+", "-") and _is_literal(operand.parts[1]):
        return plus(operand.parts[0], amount + int(operand.text + operand.parts[1].text))
    return infix("+" if amount > 0 else "-", operand, atom(abs(amount))) if amount else operand


def conjuncts(phrase: Phrase) -> list[Phrase]:
    is_and = phrase.form is Form.INFIX and phrase.text == "&&"
    return [each for part in phrase.parts for each in conjuncts(part)] if is_and else [phrase]


def inside(phrase: Phrase) -> Iterator[Phrase]:
    """It, and all its parts at any depth."""
    yield phrase
    for part in phrase.parts:
        yield from inside(part)


def rewritten(phrase: Phrase, rule: Callable[[Phrase], Phrase]) -> Phrase:
    """Inner parts first."""
    return rule(phrase._replace(parts=tuple(rewritten(part, rule) for part in phrase.parts)))


def substituted(phrase: Phrase, values: Mapping[Phrase, Phrase], *, also_earlier: bool = True) -> Phrase:
    """Each value means what it means now, also where it comes to stand under `\\at`."""

    def visit(part: Phrase, is_earlier: bool) -> Phrase:
        if part in values and (also_earlier or not is_earlier):
            return at(values[part], "Here") if is_earlier and values[part].form is not Form.AT else values[part]
        is_earlier = part.text != "Here" if part.form is Form.AT else is_earlier
        return part._replace(parts=tuple(visit(each, is_earlier) for each in part.parts))

    return visit(phrase, False)


def renamed(phrase: Phrase, names: Mapping[str, str]) -> Phrase:
    if phrase.form in (Form.BINDER, Form.LET):
        names = {old: new for old, new in names.items() if old not in phrase.words}
    text = names.get(phrase.text, phrase.text) if phrase.form is Form.ATOM else phrase.text
    return phrase._replace(text=text, parts=tuple(renamed(part, names) for part in phrase.parts))


def relabelled(phrase: Phrase, labels: Mapping[str, str]) -> Phrase:
    def rule(each: Phrase) -> Phrase:
        if each.form is Form.CALL:
            return each._replace(words=tuple(labels.get(word, word) for word in each.words))
        return each._replace(text=labels.get(each.text, each.text)) if each.form is Form.AT else each

    return rewritten(phrase, rule)


def tidied(phrase: Phrase) -> Phrase:
    """`n + 1 - 1` is `n`."""

    def rule(each: Phrase) -> Phrase:
        is_shift = each.form is Form.INFIX and each.text in ("+", "-") and _is_literal(each.parts[1])
        return plus(each, 0) if is_shift else each

    return rewritten(phrase, rule)


def address(cell: Phrase) -> Phrase:
    if cell[:2] == (Form.PREFIX, "*"):
        return cell.parts[0]
    return infix("+", *cell.parts) if cell.form is Form.INDEX else prefix("&", cell)


def fresh_names(taken: Collection[str]) -> Iterator[str]:
    return (name for name in chain(_BOUND_NAMES, (f"k{number}" for number in count(1))) if name not in taken)


def bound_apart(phrase: Phrase, taken: Collection[str]) -> Phrase:
    """With no bound variable that has one of these names."""
    used = (word for each in inside(phrase) for word in (each.text, *each.words))
    spare = fresh_names({*taken, *used})

    def rule(each: Phrase) -> Phrase:
        if each.form not in (Form.BINDER, Form.LET):
            return each
        names = {word: next(spare) if word in taken else word for word in each.words}
        return each._replace(words=tuple(names.values()), parts=(*each.parts[:-1], renamed(each.parts[-1], names)))

    return rewritten(phrase, rule)


def read(node: nodes.Term | None, spelling: Callable[[Token], str]) -> Phrase:
    """`spelling` names the macro that a literal came from, which becomes its one word."""
    if node is None:
        return OPEN
    text = node.token.text

    def made(form: Form, *parts: nodes.Term | None, text: str = text, words: Sequence[str] = ()) -> Phrase:
        return Phrase(form, text, tuple(read(part, spelling) for part in parts), tuple(words))

    match node:
        case nodes.Atom():
            return made(Form.ATOM, words=list(filter(None, [spelling(node.token)])))
        case nodes.Prefix():
            return made(Form.PREFIX, node.operand)
        case nodes.Infix(right=nodes.Range() as within) if text == "\\in":
            return made(Form.CHAIN, within.low, node.left, within.high, text="", words=("<=", "<="))
        case nodes.Infix() if text in _LEVEL:
            return made(Form.INFIX, node.left, node.right)
        case nodes.Chain():
            return made(Form.CHAIN, *node.operands, text="", words=node.relations)
        case nodes.Choice():
            return made(Form.CHOICE, node.condition, node.then, node.otherwise, text="")
        case nodes.Application(arguments=[operand]) if text == "\\old":
            return made(Form.AT, operand, text="Old")
        case nodes.Application(arguments=[operand, label]) if text == "\\at":
            return made(Form.AT, operand, text=label.token.text)
        case nodes.Application():
            return made(Form.CALL, *node.arguments, words=[label.text for label in node.labels])
        case nodes.Subscript():
            return made(Form.INDEX, node.array, node.subscript, text="")
        case nodes.Selection():
            return made(Form.MEMBER, node.record)
        case nodes.Cast() if all(each == "*" for each in node.type.derivations):
            return made(Form.CAST, node.operand, text="*" * len(node.type.derivations), words=node.type.words)
        case nodes.Binder() if text != "\\lambda" and not any(each.type.derivations for each in node.parameters):
            typed = [(atom(name), kind.words) for name, kind in node.parameters if kind.words != ("integer",)]
            fits = [compared(["=="], Phrase(Form.CAST, "", (name,), words), name) for name, words in typed]
            return binder(text, [each.name for each in node.parameters], fits, read(node.body, spelling))
        case nodes.Let():
            return made(Form.LET, node.value, node.body, text="", words=[node.name])
        case nodes.Range():
            return made(Form.RANGE, node.low, node.high, text="")
    return Phrase(Form.UNREAD, text)


def show(phrase: Phrase, least: int = 0) -> str:
    text, level = _shown(phrase)
    return text if level >= least else f"({text})"


def _shown(phrase: Phrase) -> tuple[str, int]:
    form, text, parts, words = phrase
    match form:
        case Form.PREFIX:
            return text + show(parts[0], _POSTFIX), _UNARY
        case Form.INFIX:
            level = _LEVEL[text]
            left, right = level + (text == "==>"), level + (text not in ("==>", "&&", "||"))
            if text == "||":  # people do not rely on `&&` binding more tightly
                left, right = (level if part.text == "||" else _LEVEL["|"] for part in parts)
            elif text in ("|", "^", "&", "<<", ">>"):
                left = right = _UNARY
            return f"{show(parts[0], left)} {text} {show(parts[1], right)}", level
        case Form.CHAIN:
            first, *others = (show(part, _LEVEL["<<"]) for part in parts)
            return first + "".join(f" {sign} {each}" for sign, each in zip(words, others, strict=True)), _LEVEL["=="]
        case Form.CHOICE:
            return "{} ? {} : {}".format(*(show(part, _LEVEL["||"]) for part in parts)), _LEVEL["?"]
        case Form.CALL:
            labels = "{" + ",".join(words) + "}" if words else ""
            return text + labels + (f"({', '.join(map(show, parts))})" if parts else ""), _POSTFIX
        case Form.AT:
            return f"\\old({show(parts[0])})" if text == "Old" else f"\\at({show(parts[0])}, {text})", _POSTFIX
        case Form.INDEX:
            return f"{show(parts[0], _POSTFIX)}[{show(parts[1])}]", _POSTFIX
        case Form.MEMBER if parts[0][:2] == (Form.PREFIX, "*"):
            return f"{show(parts[0].parts[0], _POSTFIX)}->{text}", _POSTFIX
        case Form.MEMBER:
            return f"{show(parts[0], _POSTFIX)}.{text}", _POSTFIX
        case Form.CAST:
            return f"({' '.join((*words, text)).strip()}){show(parts[0], _UNARY)}", _UNARY
        case Form.BINDER:
            return f"{text} integer {', '.join(words)}; {show(parts[0])}", 0
        case Form.LET:
            return f"\\let {words[0]} = {show(parts[0], 1)}; {show(parts[1])}", 0
        case Form.RANGE:
            return f"{show(parts[0], 1)} .. {show(parts[1], 1)}".strip(), 0
    return words[0] if words else text, _POSTFIX
