"""Annotations parse as Frama-C reads them, and whatever else stands in one is an error with its position."""

import re
import shutil
import subprocess
from pathlib import Path
from random import Random

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.acsl.drivers import Plan, Subject
from diffy_svcomp.frontend.acsl.grammar import parse_annotation
from diffy_svcomp.frontend.acsl.project import Project
from diffy_svcomp.frontend.acsl.roots import Evidence
from diffy_svcomp.frontend.syntax.parse import parse_text


def parsed(text, is_typedef=lambda name: name == "T"):
    (annotation,) = parse_text(f"/*@ {text} */").annotations
    return parse_annotation(annotation.tokens(), annotation.comment.start, is_typedef)


def bracketed(term):
    match term:
        case nodes.Infix():
            return f"({bracketed(term.left)} {term.token.text} {bracketed(term.right)})"
        case nodes.Chain():
            rest = "".join(
                f" {sign} {bracketed(each)}" for sign, each in zip(term.relations, term.operands[1:], strict=True)
            )
            return f"({bracketed(term.operands[0])}{rest})"
        case nodes.Choice():
            return f"({bracketed(term.condition)} ? {bracketed(term.then)} : {bracketed(term.otherwise)})"
        case nodes.Binder() | nodes.Let():
            return f"({term.token.text} {bracketed(term.body)})"
        case nodes.Prefix() | nodes.Cast():
            return f"({'cast ' if isinstance(term, nodes.Cast) else term.token.text}{bracketed(term.operand)})"
    return term.token.text


@pytest.mark.parametrize(
    ("text", "grouping"),
    [
        ("a ==> b ==> c <==> d", "((a ==> (b ==> c)) <==> d)"),
        ("a || b && c ^^ d", "(a || ((b && c) ^^ d))"),
        ("a < b + c * d <= e", "(a < (b + (c * d)) <= e)"),
        ("a & b == c", "(a & (b == c))"),
        ("a - b - c << d", "(((a - b) - c) << d)"),
        ("a ==> b ? c : d ? e : f", "((a ==> b) ? c : (d ? e : f))"),
        ("a && \\forall integer i, j, T *p; b ==> c", "(a && (\\forall (b ==> c)))"),
        ("\\let x = a; x || b", "(\\let (x || b))"),
        ("(T) - a == (b) - a", "((cast (-a)) == (b - a))"),
        ("named: also: !a", "(!a)"),
        ("∀ ℤ i; a ≤ b ⇒ c", "(\\forall ((a <= b) ==> c))"),
    ],
)
def test_grouping(text, grouping):
    assert bracketed(parsed(f"requires {text};").behaviours[0].clauses[0].terms[0]) == grouping


@pytest.mark.parametrize(
    ("clauses", "column", "cause"),
    [
        ("requires x > 0", 19, "expected ';', but found its end"),
        ("requires x > ;", 18, "expected a term"),
        ("require x;", 5, "expected a clause"),
        ("requires (x;", 16, "expected ')'"),
        ("requires 0 < x > 1;", 16, "one way"),
        ("requires y > 0;", 14, "y is not declared"),
        ("requires \\result > 0;", 14, "no \\result"),
        ("requires x[0];", 15, "a pointer is needed"),
        ("requires p->m;", 17, "no member m"),
        ("requires p == 1;", 16, "compared with a number"),
        ("assigns x + 1;", 15, "a place in memory"),
        ("complete behaviors other;", 24, "no behavior other"),
        ("loop invariant x;", 10, "inside a function"),
    ],
)
def test_a_malformed_annotation_is_an_error_with_its_position(clauses, column, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as error:
        Project([parse_text(f"\n/*@ {clauses} */\nint f(int x, int *p) {{ return 0; }}")], lp64=False)
    assert (error.value.line, error.value.column) == (2, column)


LOGIC = """predicate Sorted { L } ( int * a , integer n ) =
    \\forall integer i , j ; 0 <= i <= j < n ==> a [ i ] <= a [ j ] ;
logic integer Count ( int * a , integer n ) = n <= 0 ? 0 : Count ( a , n - 1 ) + ( a [ n - 1 ] == 0 ? 1 : 0 ) ;
logic struct S Moved ( struct S s ) = { s \\with . m = ( int ) ( s . m + 1 ) } ;"""
CONTRACT = """requires \\valid ( a + ( 0 .. n - 1 ) ) && \\separated ( a , s ) && Sorted ( a , n ) ;
assigns a [ 0 .. n - 1 ] , s -> m ; behavior b : assumes \\exists int k ; 0 <= k < n && ! a [ k ] ;
ensures \\let c = Count { Pre } ( a , n ) ; \\result == \\max ( c , sizeof ( int ) ) && * s == Moved ( \\old ( * s ) ) ;
ensures \\sum ( 0 , n , \\lambda integer k ; \\at ( s -> r [ k ] , Old ) ) > 0 ; complete behaviors ;"""


def test_a_garbled_annotation_is_read_or_refused():
    words, outcomes = [LOGIC.split(), CONTRACT.split()], set()
    for seed in range(600):
        random = Random(seed)
        parts = [list(part) for part in words]
        for _ in range(random.randint(1, 2)):
            part = random.choice(parts)
            place = random.randrange(len(part))
            part[place : place + random.randint(0, 2)] = random.sample(words[0] + words[1], random.randint(0, 1))
        logic, contract = map(" ".join, parts)
        text = f"struct S {{ int m, r[2]; }};\n/*@ {logic} */\n/*@ {contract} */\n"
        text += "int f(int *a, int n, struct S *s) { return 0; }"
        try:
            subject = Subject(Project([parse_text(text)], lp64=False), "f")
            outcomes.add(bool(subject.driver(Plan(next(subject.cases(Evidence())))).program.functions))
        except InputError as error:
            outcomes.add(not error.line and text)
    assert outcomes == {True, False}


@pytest.mark.skipif(shutil.which("frama-c") is None, reason="Frama-C is not installed")
def test_the_annotations_of_frama_cs_library_parse():
    share = subprocess.run(["frama-c", "-print-share-path"], capture_output=True, text=True, check=True).stdout
    headers = sorted(Path(share.split()[0], "libc").rglob("*.h"))
    texts = [text for path in headers for text in re.findall(r"(?s)/\*@(.*?)\*/", path.read_text(errors="replace"))]
    failures = []
    for text in (text for text in texts if "#" not in text):  # some hold directives, which are no ACSL
        try:
            parsed(text, lambda name: name.endswith("_t") or name in ("FILE", "DIR"))
        except InputError as error:
            failures.append(f"{error.cause}: {text[:200]}")
    assert len(texts) > 300
    assert not failures
