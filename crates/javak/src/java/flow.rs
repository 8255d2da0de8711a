//! Definite assignment of local variables (JLS 16). Of the constant expressions, it knows only `true`
//! and `false`.

use super::JavaFile;
use super::declarations::{loop_parts, part, parts};
use crate::problem::{Result, refuse};
use clockstep_kernel::with_stack;
use tree_sitter::Node;

/// The variables that may have no value at some point. There are none where control cannot come.
type Unassigned<'a> = Vec<&'a str>;

fn union<'a>(mut some: Unassigned<'a>, others: Unassigned<'a>) -> Unassigned<'a> {
    some.extend(others);
    some.sort_unstable();
    some.dedup();
    some
}

impl JavaFile<'_> {
    /// Refuses a variable that may be read before it is assigned. The body must be Java-K.
    pub(super) fn verify_assignment(&self, body: Node) -> Result<()> {
        Flow { file: self, tells_outcomes_apart: true }.after(body, Vec::new()).map(drop)
    }

    /// Whether VM_K's verifier, which does not follow the outcome of a test, would miss that some
    /// variable is assigned, as `x` is in `if (a && (x = 1) > 0)`.
    pub(super) fn needs_defaults(&self, body: Node) -> bool {
        Flow { file: self, tells_outcomes_apart: false }.after(body, Vec::new()).is_err()
    }
}

struct Flow<'a> {
    file: &'a JavaFile<'a>,
    tells_outcomes_apart: bool,
}

impl<'a> Flow<'a> {
    fn after_all(&self, nodes: &[Node], before: Unassigned<'a>) -> Result<Unassigned<'a>> {
        nodes.iter().try_fold(before, |state, &node| self.after(node, state))
    }

    /// What is unassigned after a statement or an expression.
    fn after(&self, node: Node, mut state: Unassigned<'a>) -> Result<Unassigned<'a>> {
        let field = |name| Vec::from_iter(node.child_by_field_name(name));
        let is_assigning = || part(node, "operator").is_ok_and(|it| it.kind() == "=");
        let outer = state.clone();
        with_stack(|| {
            match node.kind() {
                "identifier" if state.contains(&self.file.text(node)) => {
                    refuse!(node.byte_range(), "`{}` may have no value yet", self.file.text(node))
                }
                "variable_declarator" => {
                    let name = self.file.text(part(node, "name")?);
                    state.push(name);
                    for value in field("value") {
                        state = self.after(value, state)?;
                        state.retain(|&it| it != name);
                    }
                    return Ok(state);
                }
                "local_variable_declaration" => return self.after_all(&parts(node), state),
                "assignment_expression"
                    if is_assigning() && part(node, "left")?.kind() == "identifier" =>
                {
                    let name = self.file.text(part(node, "left")?);
                    state = self.after(part(node, "right")?, state)?;
                    state.retain(|&it| it != name);
                }
                "field_access" | "method_invocation" => {
                    state =
                        self.after_all(&[field("object"), field("arguments")].concat(), state)?
                }
                "if_statement" | "ternary_expression" => {
                    let [yes, no] = self.after_test(part(node, "condition")?, state)?;
                    let yes = self.after(part(node, "consequence")?, yes)?;
                    state = union(yes, self.after_all(&field("alternative"), no)?);
                }
                "while_statement" | "for_statement" => {
                    state = self.after_all(&loop_parts(node, "init"), state)?;
                    let [yes, no] = match node.child_by_field_name("condition") {
                        Some(test) => self.after_test(test, state)?,
                        None => [state, Vec::new()],
                    };
                    self.after_all(&[field("body"), loop_parts(node, "update")].concat(), yes)?;
                    state = no;
                }
                "return_statement" => {
                    state = self.after_all(&parts(node), state).map(|_| vec![])?
                }
                "binary_expression" if matches!(part(node, "operator")?.kind(), "&&" | "||") => {
                    let [yes, no] = self.after_test(node, state)?;
                    state = union(yes, no);
                }
                _ => state = self.after_all(&parts(node), state)?,
            }
            // What was declared within is now out of scope.
            state.retain(|it| outer.contains(it));
            Ok(state)
        })
    }

    /// What is unassigned if the test is true, and if it is false.
    fn after_test(&self, node: Node, state: Unassigned<'a>) -> Result<[Unassigned<'a>; 2]> {
        let operator = node.child_by_field_name("operator").map(|it| it.kind());
        let within = |name, state| with_stack(|| self.after_test(part(node, name)?, state));
        let [yes, no] = match (node.kind(), operator) {
            ("true", _) => [state, Vec::new()],
            ("false", _) => [Vec::new(), state],
            ("parenthesized_expression", _) if let Some(inner) = parts(node).pop() => {
                with_stack(|| self.after_test(inner, state))?
            }
            (_, Some("!")) => within("operand", state).map(|[yes, no]| [no, yes])?,
            (_, Some("&&")) => {
                let [yes, early] = within("left", state)?;
                within("right", yes).map(|[yes, no]| [yes, union(early, no)])?
            }
            (_, Some("||")) => {
                let [early, no] = within("left", state)?;
                within("right", no).map(|[yes, no]| [union(early, yes), no])?
            }
            ("ternary_expression", _) => {
                let [yes, no] = within("condition", state)?;
                let [first_yes, first_no] = within("consequence", yes)?;
                let [second_yes, second_no] = within("alternative", no)?;
                [union(first_yes, second_yes), union(first_no, second_no)]
            }
            _ => self.after(node, state).map(|it| [it.clone(), it])?,
        };
        if self.tells_outcomes_apart {
            return Ok([yes, no]);
        }
        let either = union(yes, no);
        Ok([either.clone(), either])
    }
}
