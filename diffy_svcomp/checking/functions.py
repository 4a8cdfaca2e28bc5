"""The check of one function: which questions are asked, in which order, and what their answers add up to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from diffy_svcomp.checking.findings import Fails, Finding, Holds, Open, Proof
from diffy_svcomp.checking.programs import Question
from diffy_svcomp.checking.shrinking import smallest
from diffy_svcomp.frontend.acsl.drivers import ENTRY, Driver, Plan, Subject
from diffy_svcomp.frontend.acsl.inputs import LOG, Inputs, Logger
from diffy_svcomp.frontend.acsl.project import Project
from diffy_svcomp.frontend.acsl.roots import Case, Evidence, Root
from diffy_svcomp.frontend.acsl.statics import Linkage
from diffy_svcomp.frontend.pointsto.layouts import NULL, Object
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Allocate, Program, Violation, statements
from diffy_svcomp.ir.runs import Feeds
from diffy_svcomp.smt.session import Session

MAX_CASES = 64
OWN_CODE = "the function's own code is safe"
TERMINATION = "it terminates"
_FIRST_WORK = 1.5  # for each question, before any gets more
_VACUITY_WORK = 0.3
_ZEROS_WORK = 0.6
_SETUP_STEPS = 10_000_000


def check_whole(
    project: Project, program: tree.Program, entry: str, session: Session, deadline: Deadline, *, explain: bool
) -> Finding:
    """A lemma or `main`, which starts with its statics' initial values."""
    questions = [Question(program, entry, {}), Question(program, entry, {}, of_termination=True)]
    answers = _Answers(session, deadline)
    failure = answers.ask(questions, _FIRST_WORK) or answers.ask(questions[::-1], deadline.remaining())
    contracts = _of_bodiless(project.without_body(program))
    if failure:
        return failure._replace(assumed=contracts)
    if not (unproved := answers.unproved(questions)):
        return Holds(tuple(answers.proofs.values()), (*contracts, *_of_axioms(project.axioms_in(program))))
    done = [name for name, question in zip((OWN_CODE, TERMINATION), questions, strict=True) if question not in unproved]
    return unproved[0].why_open(explain=explain)._replace(proved=tuple(done))


def _of_bodiless(keys: Sequence[str]) -> tuple[str, ...]:
    return tuple(f"the contract of {key.partition(':')[0]}, which has no body" for key in keys)


def _of_axioms(names: Iterable[str]) -> list[str]:
    return [f"axiom {name}" for name in dict.fromkeys(names)]


class _Answers:
    def __init__(self, session: Session, deadline: Deadline) -> None:
        self._session, self._deadline = session, deadline
        self.proofs: dict[Question, Proof] = {}

    def unproved(self, questions: Sequence[Question]) -> list[Question]:
        return [question for question in questions if question not in self.proofs]

    def ask(self, questions: Sequence[Question], work: float) -> Fails | None:
        """Each that is still open gets so much work. A failure ends it."""
        for question in self.unproved(questions):
            if self._deadline.remaining() and question.more_time_could_help:
                answer = question.ask(self._session, self._deadline.within(work))
                if isinstance(answer, Fails):
                    return answer
                if answer is not None:
                    self.proofs[question] = answer
        return None

    def prove(self, questions: Sequence[Question], work: float) -> bool:
        """For questions whose failure means nothing. It stops at the first that stays open."""
        return all(self.ask([question], work) is None and question in self.proofs for question in questions)


class FunctionCheck:
    """`work` is what the time limit allows on an idle machine."""

    def __init__(self, subject: Subject, session: Session, deadline: Deadline, work: float) -> None:
        self.subject = subject
        self._session, self._deadline, self._work = session, deadline, work
        self._answers = _Answers(session, deadline)
        self._assumed = dict.fromkeys(_of_bodiless(subject.without_body))

    def _question(self, plan: Plan) -> Question:
        return Question(self.subject.driver(plan).program, ENTRY, plan.case)

    def _plans(self, case: Case) -> Iterator[Plan]:
        """That of safety first, and then those of termination."""
        yield Plan(case)
        # A logic function that did not end would hide the clause that calls it.
        yield Plan(case, None if self.subject.logic_is_recursive else (), terminating=True)
        if self.subject.has_measure:
            yield Plan(case, (), decreasing=True)

    def _cases(self) -> list[list[Question]] | None:
        """The questions for each way in which the pointers may lie. None if those are too many."""
        asked: dict[tuple[object, ...], list[Question]] = {}
        evidence = Evidence()
        while True:
            cases = list(islice(self.subject.cases(evidence), MAX_CASES + 1))
            new = [case for case in cases if tuple(case.values()) not in asked]
            if not new or len(cases) > MAX_CASES:
                return None if new else list(asked.values())
            for plan in (plan for case in new for plan in self._plans(case)):
                self._deadline.check()
                driver = self.subject.driver(plan)
                question = Question(driver.program, ENTRY, plan.case, of_termination=plan.terminating)
                asked.setdefault(tuple(plan.case.values()), []).append(question)
                evidence = evidence.joined(_evidence(driver, question))

    def run(self, *, explain: bool) -> Finding:
        answers, cases = self._answers, self._cases()
        if cases is None:
            return Open(f"its pointers may alias in more than {MAX_CASES} ways; say which are \\separated")
        safety, ending = [case[0] for case in cases], [question for case in cases for question in case[1:]]
        failure = answers.ask(safety, _FIRST_WORK) or answers.ask(ending, _FIRST_WORK)
        if failure is None and (on_zeros := self._on_zeros(answers.unproved(safety))):
            return on_zeros
        if failure is None:
            safety = [self._by_contracts(question) for question in safety]
            share = self._work / 2 / max(1, len(answers.unproved(safety + ending)))
            failure = answers.ask(safety + ending, share)
        if failure is not None:
            return self._failed(failure)
        return self._by_clause(safety, ending, explain=explain)

    def _on_zeros(self, safety: Sequence[Question]) -> Finding | None:
        if not safety or not self.subject.can_defer:
            return None
        from diffy_svcomp.checking.zeros import failure_on_zeros

        question = self._question(Plan(safety[0].case, (), deferring=True))
        failure = failure_on_zeros(question, self._session, self._deadline.within(_ZEROS_WORK))
        return failure and self._failed(failure, on_zeros=True)

    def _by_contracts(self, question: Question) -> Question:
        """The same question about the callees' contracts in place of their bodies, if that is proved."""
        if question in self._answers.proofs or not self.subject.calls_contracts:
            return question
        modular = self._question(Plan(question.case, modular=True))
        if not self._answers.prove([modular], self._work / 5):
            return question
        project, functions = self.subject.project, modular.typed.functions
        replaced = (key for key in functions if key in project.contracts and key in project.plain)
        names = (functions[key].name for key in replaced if key != self.subject.key)
        self._assumed |= dict.fromkeys(f"the contract of {name}" for name in names)
        return modular

    def _by_clause(self, safety: list[Question], ending: list[Question], *, explain: bool) -> Finding:
        """Apart, each clause may be provable. If not, the user learns which one is in the way."""
        answers, clauses = self._answers, self.subject.clauses()
        hard = [question.case for question in answers.unproved(safety)]
        parts = {OWN_CODE: [self._question(Plan(case, ())) for case in hard], TERMINATION: ending}
        parts |= {text: [self._question(Plan(case, (text,))) for case in hard] for text in clauses}
        share = self._work / 2 / (len(clauses) + 1) / max(1, len(hard))
        for work in (share, 4 * share):
            for name, questions in parts.items():
                if failure := answers.ask(questions, work):
                    return self._failed(failure)
                if name is OWN_CODE and answers.unproved(questions):
                    break
        unproved = {name: found[0] for name, questions in parts.items() if (found := answers.unproved(questions))}
        if not unproved:
            return Holds(tuple(answers.proofs.values()), self._assumptions(), self._is_vacuous(safety))
        proved = tuple(name for name in parts if name not in unproved)
        culprit = next((each for each in unproved.values() if each.was_asked), answers.unproved(safety + ending)[0])
        return culprit.why_open(explain=explain)._replace(proved=proved, unproved=tuple(unproved))

    def _assumptions(self) -> tuple[str, ...]:
        subject, found = self.subject, list(self._assumed)
        if len({root.pointee for root in subject.roots}) > 1:
            found.append("pointers to different types do not overlap")
        if subject.roots and subject.arbitrary_statics():
            found.append("no pointer argument points to a global variable")
        programs = (question.typed for question in self._answers.proofs)
        return *found, *_of_axioms(name for program in programs for name in subject.project.axioms_in(program))

    def _is_vacuous(self, questions: Sequence[Question]) -> bool:
        code = self.subject.code
        reached = [tree.Check(code.position, code.constant(0), Violation.REQUIRES, "")]
        plans = (Plan(question.case, (), instead=lambda _: reached) for question in questions)
        answers = _Answers(self._session, self._deadline)
        return bool(self.subject.requires) and all(
            answers.prove([self._question(plan)], _VACUITY_WORK) for plan in plans
        )

    def _failed(self, failure: Fails, *, on_zeros: bool = False) -> Finding:
        subject = self.subject
        if subject.unread:  # it may be just what rules this call out
            return Open(f"not modelled: ACSL: {subject.unread[0].text}", subject.unread[0].code.position)
        hidden = [each for each in subject.arbitrary_statics() if subject.project.linkage(each) is Linkage.NONE]
        if hidden and failure.error.violation is not Violation.ASSIGNS:
            reason = f"it fails for some value of the static variable {hidden[0].name}, which may never have that value"
            return Open(reason, failure.error.position)
        if not on_zeros and (failure.error.violation is not Violation.TERMINATION or failure.error.detail):
            failure = smallest(failure, self._deadline)
        return failure._replace(inputs=self._inputs(failure, on_zeros=on_zeros), assumed=tuple(self._assumed))

    def _inputs(self, failure: Fails, *, on_zeros: bool) -> Inputs:
        """By a run of the same set-up, which then logs what it has set up."""
        subject, logger = self.subject, Logger(self.subject.code, on_zeros=on_zeros)
        objects = [*subject.parameters, *subject.arbitrary_statics()]
        driver = subject.driver(
            Plan(
                failure.case, deferring=on_zeros, instead=lambda built: logger.statements(objects, built, failure.case)
            )
        )
        program = Question(driver.program, ENTRY, failure.case).lowering.program
        final = Interpreter(program).final_state(
            _carried_over(failure, program), _SETUP_STEPS, Deadline.after(self._work)
        )
        return logger.read(final.arrays.get(LOG, lambda _: 0))


def _carried_over(failure: Fails, program: Program) -> Feeds:
    """A block of which only the first element is used is kept without an index, but the log gives it one."""
    before, after = (
        {step.site: each.variables[step.target].rank for step in statements(each) if isinstance(step, Allocate)}
        for each in (failure.lowered, program)
    )
    feeds = dict(failure.feeds)
    for site, feed in failure.feeds.items():
        if site in before and after.get(site, 0) > before[site]:
            feeds[site] = feed._replace(fixed={(0, *index): value for index, value in feed.fixed.items()})
    return feeds


def _evidence(driver: Driver, question: Question) -> Evidence:
    """A block that several pointers share counts for each of them."""
    hosts = {block.allocation: root for root, block in driver.caller.blocks.items()}

    def meanings(owner: Object) -> list[Root | tree.Symbol | None]:
        host = hosts.get(owner.call) if owner.call else owner.symbol
        guests = [root for root, lie in question.case.items() if getattr(lie, "host", None) is host is not None]
        return [None] if owner is NULL.object else [] if host is None else [host, *guests]

    written = frozenset(each for owner in question.lowering.written for each in meanings(owner) if each is not None)
    pairs = (tuple(pair) for pair in question.lowering.compared if len(pair) == 2)
    compared = (frozenset((a, b)) for first, second in pairs for a in meanings(first) for b in meanings(second))
    return Evidence(written, frozenset(compared))
