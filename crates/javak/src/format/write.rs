//! Writing a `.vmk` file.

use super::{VERSION, definition_text, own_functions};
use crate::bytecode::Sets;
use crate::certified::Certified;
use crate::notation::Printer;
use crate::problem::{Problem, Result};
use crate::program::{Instruction, MethodId, Program, Type, Unary};
use crate::reasoning::Quantifier;
use base64::prelude::{BASE64_STANDARD, Engine};
use clockstep_books::certificate;
use clockstep_kernel::{Symbol, Term, Theorem};

const LINE_LENGTH: usize = 100;

pub(super) fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

fn type_text(program: &Program, ty: Type) -> String {
    let mark = if matches!(ty, Type::Object { nullable: true, .. }) { "nullable " } else { "" };
    format!("{mark}{}", program.type_name(ty))
}

pub(crate) fn signature(program: &Program, id: MethodId) -> String {
    let method = &program.methods[id];
    let parameter =
        |&(name, ty): &(Symbol, Type)| format!("{} {}", type_text(program, ty), name.name());
    let parameters: Vec<String> = method.parameters[1..].iter().map(parameter).collect();
    format!(
        "{} {}({})",
        type_text(program, method.result),
        program.method_name(id),
        parameters.join(", ")
    )
}

pub(crate) fn instruction_text(program: &Program, instruction: &Instruction) -> String {
    let class = |class: usize| program.classes[class].name.clone();
    let operand = match *instruction {
        Instruction::Pushc(ref value) => Printer::plain_constant(value).unwrap_or_default(),
        Instruction::Pushvar(name) | Instruction::Pop(name) => name.name().into(),
        Instruction::Unop(Unary::Negate { wraps }) => if wraps { "ineg" } else { "neg" }.into(),
        Instruction::Unop(Unary::Not) => "not".into(),
        Instruction::Unop(Unary::InstanceOf(id)) => format!("instanceof {}", class(id)),
        Instruction::Binop(op) => op.name().into(),
        Instruction::Goto(target) | Instruction::Brtrue(target) => (target + 1).to_string(),
        Instruction::Checkcast(id) | Instruction::Newobj(id) => class(id),
        Instruction::Getfield(field) | Instruction::Putfield(field) => program.field_name(field),
        Instruction::Invokevirtual(method) => program.method_name(method).replace('.', ":"),
        Instruction::Nop | Instruction::EndMethod => return instruction.opcode().into(),
    };
    format!("{} {operand}", instruction.opcode())
}

fn sets_text(printer: &Printer, before: &str, sets: &Sets) -> String {
    let sets: Vec<String> = sets
        .iter()
        .map(|&(ghost, value)| format!("{} = {}", ghost.name(), printer.print(value)))
        .collect();
    if sets.is_empty() { String::new() } else { format!("{before}set {}", sets.join(", ")) }
}

impl Certified {
    pub(crate) fn text(&self) -> Result<String> {
        let (theory, program) = (&self.unit.theory, &self.unit.program);
        let mut lines = vec![format!("vmk {VERSION};"), String::new()];
        lines.extend(theory.libraries.iter().map(|name| format!("library \"{name}\";")));
        for class in &program.classes {
            let parent =
                class.superclass.map(|it| format!(" extends {}", program.classes[it].name));
            lines.push(format!("class {}{};", class.name, parent.unwrap_or_default()));
        }
        for (id, field) in program.fields.iter().enumerate() {
            lines.push(format!(
                "field {} {};",
                type_text(program, field.ty),
                program.field_name(id)
            ));
        }
        let (mut printer, mut claims) = (Printer::new(theory, program), Vec::new());
        self.declare_functions(&mut printer, &mut lines, &mut claims)?;
        (0..program.methods.len())
            .for_each(|method| self.method_lines(method, &printer, &mut lines));

        claims.extend(
            self.theorems.iter().map(|theorem| (Symbol::keyword("REASON"), theorem.clone())),
        );
        let context = certificate::Context::of(&theory.base);
        let bytes = certificate::write(&claims, &theory.base.package(), &context);
        let digits = BASE64_STANDARD
            .encode(bytes.map_err(|it| Problem::malformed(&(0..0), it.to_string()))?);
        lines.push("\nproofs \"".into());
        lines.extend(
            digits
                .as_bytes()
                .chunks(LINE_LENGTH)
                .map(|it| String::from_utf8_lossy(it).into_owned()),
        );
        Ok(lines.join("\n") + "\";\n")
    }

    fn declare_functions(
        &self,
        printer: &mut Printer,
        lines: &mut Vec<String>,
        claims: &mut Vec<(Symbol, Theorem)>,
    ) -> Result<()> {
        let theory = &self.unit.theory;
        let sets = self.outlines.iter().flat_map(|it| it.sets.iter().flatten().chain([&it.entry]));
        let assertions = self.outlines.iter().flat_map(|it| &it.assertions).copied();
        let terms = self
            .unit
            .contract_terms()
            .chain(assertions)
            .chain(sets.flatten().map(|&(_, value)| value));
        let mut functions = own_functions(theory, terms);
        functions.sort_by_key(|&func| Quantifier::of(func).is_some());
        for func in functions {
            let stem = printer.function_name(func);
            let is_free = |name: &String| {
                name.starts_with(char::is_alphabetic)
                    && !["s", "subclasses", "instanceof"].contains(&&**name)
                    && theory.bundled_named(name).is_none()
                    && printer.names.values().all(|known| known != name)
            };
            let quantifier = Quantifier::of(func);
            let numbered =
                (1..).flat_map(|count| [format!("{stem}_{count}"), format!("f{stem}_{count}")]);
            let name = quantifier
                .is_none()
                .then(|| stem.clone())
                .into_iter()
                .chain(numbered)
                .find(is_free)
                .unwrap_or_default();
            lines.push(match quantifier {
                None => format!("function {name} \"{}\";", escape(&definition_text(theory, func))),
                Some(it) => {
                    let formals: Vec<String> =
                        it.formals.iter().map(|&name| printer.print(Term::var(name))).collect();
                    format!(
                        "quantifier {name}({}) = {};",
                        formals.join(", "),
                        printer.quantified(&it, it.body)
                    )
                }
            });
            let axiom = Theorem::introduced(func, 0).ok_or_else(|| {
                Problem::malformed(&(0..0), format!("nothing is known of `{name}`"))
            })?;
            claims.push((Symbol::keyword(&name), axiom));
            printer.names.insert(func, name);
        }
        Ok(())
    }

    fn method_lines(&self, id: MethodId, printer: &Printer, lines: &mut Vec<String>) {
        let (program, outline) = (&self.unit.program, &self.outlines[id]);
        lines.push(format!("\nmethod {} {{", signature(program, id)));
        lines.extend(
            self.unit.contracts[id]
                .clauses()
                .map(|(word, it)| format!("  {word} {};", printer.print(it.term))),
        );
        let method = &program.methods[id];
        lines.extend(
            method
                .locals
                .iter()
                .map(|&(name, ty)| format!("  local {} {};", type_text(program, ty), name.name())),
        );
        lines.extend(
            Some(sets_text(printer, "  ", &outline.entry) + ";")
                .filter(|_| !outline.entry.is_empty()),
        );
        for (index, instruction) in method.code.iter().enumerate() {
            lines.push(format!(
                "{:>5}: {{{}}}",
                index + 1,
                printer.print(outline.assertions[index])
            ));
            let mut line = format!("       {}", instruction_text(program, instruction));
            for (sets, before) in outline.sets[index].iter().rev().zip([" ", " else "]) {
                line += &sets_text(printer, before, sets);
            }
            line.extend(
                outline
                    .loops
                    .iter()
                    .filter(|it| it.end == index)
                    .map(|it| format!(" decreases {}", it.ghost.name())),
            );
            lines.push(line + ";");
        }
        lines.push("}".into());
    }
}
