//! Signs that a proved contract says less than its author thinks. None of them changes a verdict.

use crate::assertion::{all, and, initial, not};
use crate::bytecode::{Clause, Demand, Rules};
use crate::program::{ClassId, FieldId, Instruction, Method, MethodId, Program, Type};
use crate::reasoning::Context;
use clockstep_books::ErrorKind;
use clockstep_kernel::{Term, bind};
use rustc_hash::FxHashSet;

/// Each clause is tested together with all before it, so of a long list only the last are tested.
const CLAUSE_LIMIT: usize = 20;

/// A warning, and the method whose verdict shows it.
pub(crate) type Warning = (MethodId, String);

/// A question for the prover, which waits until the program is proved.
pub(crate) struct Doubt {
    method: MethodId,
    facts: Term,
    subject: Subject,
}

enum Subject {
    /// What an expression needs to be defined, which the facts should give.
    Definedness(Demand),
    /// A clause that the facts should not rule out, and what follows if they do.
    Consistency(Clause, &'static str),
}

impl Doubt {
    /// Whether the clause is defined in every state that fits the facts.
    pub fn definedness(method: MethodId, facts: Term, clause: &Clause) -> Vec<Doubt> {
        let doubt =
            |it: &Demand| Doubt { method, facts, subject: Subject::Definedness(it.clone()) };
        clause.definedness.iter().map(doubt).collect()
    }

    /// Whether each `requires` of a case is defined, and can be met, after those before it.
    pub fn precondition(method: MethodId, mut facts: Term, clauses: &[Clause]) -> Vec<Doubt> {
        let mut doubts = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            doubts.extend(Doubt::definedness(method, facts, clause));
            let subject = Subject::Consistency(clause.clone(), "nothing is proved under it");
            let is_tested = clauses.len() - index <= CLAUSE_LIMIT;
            doubts.extend(is_tested.then_some(Doubt { method, facts, subject }));
            facts = and(facts, clause.term);
        }
        doubts
    }

    /// Whether each `ensures` can be met. Only a method that need not terminate leaves that open.
    pub fn postcondition(rules: &Rules, method: MethodId) -> Vec<Doubt> {
        let inputs = rules.inputs(method);
        let initials: Vec<Term> = inputs.iter().copied().map(initial).map(Term::var).collect();
        let (promises, clauses) = (rules.promises(method), &rules.contracts[method].ensures);
        let implicit = promises[..promises.len() - clauses.len()].iter().map(|it| it.term);
        let before = rules.precondition(method).substitute(&bind(&inputs, &initials));
        let mut facts = and(before, all(implicit));
        let doubt = |clause: &Clause| {
            let subject = Subject::Consistency(clause.clone(), "the method never returns");
            let earlier = facts;
            facts = and(facts, clause.term);
            Doubt { method, facts: earlier, subject }
        };
        let mut doubts: Vec<Doubt> = clauses.iter().map(doubt).collect();
        doubts.split_off(doubts.len().saturating_sub(CLAUSE_LIMIT))
    }
}

/// One warning for each expression that may be undefined, and for a method's first clause that
/// cannot be met.
pub(crate) fn settle(rules: &Rules, doubts: &[Doubt]) -> Vec<Warning> {
    let (theory, mut warnings, mut said) = (rules.theory, Vec::new(), FxHashSet::default());
    for &Doubt { method, facts, ref subject } in doubts {
        let topic = match subject {
            Subject::Definedness(demand) => Some(&demand.complaint),
            Subject::Consistency(..) => None,
        };
        if said.contains(&(method, topic)) {
            continue;
        }
        match subject {
            // Here the warning comes if the proof fails, so the proof gets every chance.
            Subject::Definedness(_) => theory.start_clock(),
            Subject::Consistency(..) => theory.start_advising(),
        }
        let context = Context::new(&[facts]);
        let (text, span) = match subject {
            Subject::Definedness(Demand { term, span, complaint })
                if theory
                    .solve(&context, *term)
                    .is_err_and(|it| it.kind != ErrorKind::Interrupted) =>
            {
                (format!("the specification may be undefined: {complaint}"), span)
            }
            Subject::Consistency(Clause { term, span, .. }, consequence)
                if theory.try_quickly(&context, not(*term)).is_some() =>
            {
                (format!("`{}` cannot be met, so {consequence}", theory.quote(span)), span)
            }
            _ => continue,
        };
        said.insert((method, topic));
        warnings.push((method, format!("{text} ({})", theory.place(span))));
    }
    warnings
}

/// Every method assumes that no object has `null` in a field that is not `nullable`. Without
/// constructors, only a method that makes the object can fill the field in before another is called.
pub(crate) fn of_fields(program: &Program) -> Vec<Warning> {
    let has_field = |class, field: FieldId| program.extends(class, program.fields[field].class);
    let mut can_make: Vec<bool> = (0..program.classes.len())
        .map(|class| !program.non_null_fields().any(|field| has_field(class, field)))
        .collect();
    let has_object =
        |can_make: &[bool], class: ClassId| program.subclasses(class).any(|it| can_make[it]);
    let mut waiting: Vec<&Method> = program.methods.iter().collect();
    while let Some(index) = waiting.iter().position(|method| {
        method.parameters.iter().all(|&(_, ty)| match ty {
            Type::Object { class, nullable: false } => has_object(&can_make, class),
            _ => true,
        })
    }) {
        for instruction in &waiting.swap_remove(index).code {
            if let Instruction::Newobj(class) = *instruction {
                can_make[class] = true;
            }
        }
    }
    let warning = |field: FieldId| {
        let (class, name) = (program.fields[field].class, &program.fields[field].name);
        let reads = |it: &Method| it.code.contains(&Instruction::Getfield(field));
        let class = &program.classes[class].name;
        let text = format!(
            "no code in this file can make `{class}.{name}` non-null: `new {class}()` leaves it \
             null, and no method may be called until it is set; is it `nullable`?"
        );
        (program.methods.iter().position(reads).unwrap_or(0), text)
    };
    let fields = program.non_null_fields();
    fields.filter(|&it| !has_object(&can_make, program.fields[it].class)).map(warning).collect()
}
