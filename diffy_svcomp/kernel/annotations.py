"""An annotation as ground formulas: what may be assumed of a state that has it, and what shows that one does.

Assuming. Each instance of a true property is true. A run fixes one more function for each property with
a witness: at an iteration and an instance it gives a witness if there is one, and otherwise anything.

Demanding. The variables of ARBITRARY are free in the obligation, and whatever else mentions them is an
instance, which is true for all their values. So the property is shown for all values. Any term that makes
the body true is a witness. If a property fails, it has a counterexample whose last index is least among
those that are not negative, or one whose last index is negative. In both cases the property holds at every
instance with a last index in [0, that one), so those may be assumed.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from diffy_svcomp.ir.build import and_, implies, or_, within
from diffy_svcomp.ir.program import Program, Variable
from diffy_svcomp.ir.terms import Term, apply
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact, Malformed
from diffy_svcomp.kernel.properties import ARBITRARY, BOUND, Annotation, Hints, Instance, Property, at_entry
from diffy_svcomp.kernel.syntax import check_program_term, check_proof_term

Values = Mapping[str, Term]


def with_entry(values: Values, entry: Values) -> dict[str, Term]:
    return {**values, **{at_entry(name): value for name, value in entry.items()}}


def instance_of(claim: Property, values: Values, instance: Instance, witness: Term | None = None) -> Term:
    chosen = {variable.name: value for variable, value in zip(BOUND, instance, strict=False)}
    if claim.witness is not None and witness is not None:
        chosen[claim.witness.name] = witness
    return substitute(claim.body, {name: values[name] for name in claim.body.symbols if name in values} | chosen)


def assumed(claim: Property, instance: Instance, values: Values, site: int, iteration: symbols.Iteration) -> Term:
    """One instance of a property, in the state that a run has at `site` in this iteration."""
    witness = claim.witness and apply(symbols.trace_name(claim.witness.name, site), (*iteration, *instance))
    return instance_of(claim, values, instance, witness)


def hypothesis(claim: Property, instance: Instance, values: Values) -> Term:
    return implies(within(0, instance[-1], ARBITRARY[claim.arity - 1]), instance_of(claim, values, instance))


def demanded(claim: Property, hints: Hints, values: Values) -> Term:
    index = ARBITRARY[: claim.arity]
    if claim.witness is not None:
        return or_(*(instance_of(claim, values, index, witness) for witness in hints.witnesses))
    hypotheses = (hypothesis(claim, instance, values) for instance in hints.smaller)
    return implies(and_(*hypotheses), instance_of(claim, values, index))


def known_from(annotation: Annotation, values: Values, site: int, iteration: symbols.Iteration) -> tuple[Fact, ...]:
    """One fact, so that merging states guards it once."""
    properties = annotation.properties.items()
    instances = (assumed(claim, use, values, site, iteration) for claim, hints in properties for use in hints.uses)
    return (Fact((), and_(*instances)),)


def goals_of(annotation: Annotation, values: Values) -> Iterator[Fact]:
    """The properties without an index are cheap, and share one goal."""
    demands = [(claim.arity, demanded(claim, hints, values)) for claim, hints in annotation.properties.items()]
    yield Fact((), and_(*(goal for arity, goal in demands if not arity)))
    yield from (Fact((), goal) for arity, goal in demands if arity)


def check_annotation(annotation: Annotation, program: Program) -> None:
    witnesses = [claim.witness for claim in annotation.properties if claim.witness is not None]
    if len(set(witnesses)) < len(witnesses):
        raise Malformed("two properties share a witness")  # one function would have to serve both
    if any(witness in BOUND or not witness.name.startswith("?") for witness in witnesses):
        raise Malformed("a witness has a name that is not its own")
    variables = {**program.variables, **{at_entry(name): variable for name, variable in program.variables.items()}}
    for claim, hints in annotation.properties.items():
        if not 0 <= claim.arity <= len(BOUND) or any(len(each) != claim.arity for each in hints.uses + hints.smaller):
            raise Malformed("an instance does not fit its property")
        if hints.smaller and not claim.arity:
            raise Malformed("an induction has no index")
        own = [*BOUND[: claim.arity], *filter(None, [claim.witness])]
        scope = variables | {variable.name: Variable(0, None, None, variable.name) for variable in own}
        check_program_term(claim.body, program._replace(variables=scope), formula=True)
        for term in (*hints.witnesses, *(term for instance in hints.uses + hints.smaller for term in instance)):
            # Any other variable could be captured, as an index of a cell or of an axiom.
            free = {variable.name for variable in ARBITRARY}.union(filter(symbols.is_counter, term.symbols))
            check_proof_term(term, free, formula=False)
