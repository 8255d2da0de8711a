//! Values laid out over several lines, in the style of ACL2's output.
//!
//! One pass measures every list, and a second chooses for each between one line, arguments hung
//! beside the head, and arguments below it. Both take linear time.

use crate::Printer;
use crate::print::quoted;
use clockstep_kernel::{Value, with_stack};

/// A list with several lists in it is easier to read broken up once it is wider than this.
const FLAT_LIMIT: usize = 40;
/// Indentation stops growing when this many columns are left.
const LEAST_ROOM: usize = 20;

/// For forms with a body: how many arguments stay on the first line.
fn header_length(name: &str) -> Option<usize> {
    Some(match name {
        "DEFUN" | "DEFUND" | "DEFUN-SK" | "DEFUN-NX" | "DEFMACRO" | "DEFABBREV" | "MV-LET" => 2,
        "DEFTHM" | "DEFTHMD" | "DEFAXIOM" | "DEFCONST" | "DEFSTOBJ" | "DEFTHEORY"
        | "DEFPROGRAM" | "ENCAPSULATE" | "LAMBDA" | "LET" | "LET*" | "CASE" | "CASE-MATCH" => 1,
        "MUTUAL-RECURSION" | "PROGN" => 0,
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Keyword,
    /// Any other symbol, with its [`header_length`].
    Name(Option<usize>),
    /// Any other atom, or one that is quoted.
    Datum,
    List,
}

struct Node {
    role: Role,
    /// An atom's text, or what opens a list.
    text: String,
    /// Indices, so that dropping a deep tree needs no recursion.
    children: Vec<usize>,
    /// The width on one line.
    flat: usize,
    /// The width when every list in it is broken, with arguments beside their head.
    hung: usize,
}

struct Layout<'a> {
    printer: &'a Printer,
    nodes: Vec<Node>,
    out: String,
    column: usize,
}

impl Printer {
    /// The value, laid out as code or data within the printer's width.
    pub fn pretty(&self, value: &Value) -> String {
        self.pretty_at(value, 0)
    }

    /// The same, for text that starts at `column`. Only the later lines are indented.
    pub fn pretty_at(&self, value: &Value, column: usize) -> String {
        let outlining = self.outlining(value);
        let printer = outlining.as_ref().unwrap_or(self);
        let mut layout = Layout { printer, nodes: Vec::new(), out: String::new(), column };
        let root = layout.measure(value, 0);
        let nodes = std::mem::take(&mut layout.nodes);
        layout.place(&nodes, &nodes[root], 0);
        layout.out
    }
}

impl Layout<'_> {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn add_atom(&mut self, role: Role, text: String) -> usize {
        let flat = text.chars().count();
        self.add(Node { role, text, children: Vec::new(), flat, hung: flat })
    }

    fn measure(&mut self, mut value: &Value, depth: usize) -> usize {
        let mut text = String::new();
        while let Some(inner) = quoted(value) {
            text.push('\'');
            value = inner;
        }
        if !value.is_cons() {
            let role = match value.as_symbol().filter(|_| text.is_empty()) {
                Some(symbol) if symbol.is_keyword() => Role::Keyword,
                Some(symbol) => Role::Name(header_length(symbol.name())),
                None => Role::Datum,
            };
            return self.add_atom(role, text + &self.printer.print(value));
        }
        if depth >= self.printer.max_depth {
            return self.add_atom(Role::Datum, text + "#");
        }
        text.push('(');
        let children = with_stack(|| self.measure_elements(value, depth));
        let (head, rest) = (&self.nodes[children[0]], children[1..].iter());
        let rest = rest.map(|&child| &self.nodes[child]);
        let flat = head.flat + rest.clone().map(|node| 1 + node.flat).sum::<usize>();
        let widest = rest.map(|node| node.hung).max().unwrap_or(0);
        let hung = match head.role {
            Role::Name(Some(_)) => head.flat.max(1 + widest),
            Role::Name(None) | Role::Keyword => head.flat + 1 + widest,
            Role::Datum | Role::List => head.hung.max(widest),
        };
        let (flat, hung) = (text.len() + flat + 1, text.len() + hung + 1);
        self.add(Node { role: Role::List, text, children, flat, hung: hung.min(flat) })
    }

    fn measure_elements(&mut self, mut list: &Value, depth: usize) -> Vec<usize> {
        let mut children = Vec::new();
        while let Some((item, rest)) = list.as_cons() {
            if children.len() == self.printer.max_length {
                children.push(self.add_atom(Role::Datum, "...".into()));
                return children;
            }
            children.push(self.measure(item, depth + 1));
            list = rest;
        }
        if !list.is_nil() {
            children.push(self.add_atom(Role::Datum, format!(". {}", self.printer.print(list))));
        }
        children
    }

    fn write(&mut self, text: &str) {
        self.out.push_str(text);
        self.column += text.chars().count();
    }

    fn new_line(&mut self, indent: usize) {
        self.column = indent.min(self.printer.width.saturating_sub(LEAST_ROOM));
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(' ', self.column));
    }

    fn fits(&self, width: usize) -> bool {
        self.column + width <= self.printer.width
    }

    /// Writes a node that `closers` parentheses will follow.
    fn place(&mut self, nodes: &[Node], node: &Node, closers: usize) {
        self.write(&node.text);
        if node.role == Role::List {
            with_stack(|| self.place_elements(nodes, node, closers));
            self.write(")");
        }
    }

    fn place_elements(&mut self, nodes: &[Node], list: &Node, closers: usize) {
        let elements: Vec<&Node> = list.children.iter().map(|&child| &nodes[child]).collect();
        let lists = elements.iter().filter(|node| node.role == Role::List).count();
        let has_room = |width: usize| self.fits(width - list.text.len() + closers.min(LEAST_ROOM));
        let is_flat = has_room(list.flat) && (list.flat <= FLAT_LIMIT || lists <= 1);
        let (head, left) = (elements[0], self.column);
        // How many arguments share the head's line, and where the other lines start.
        let (header, indent) = match head.role {
            Role::Name(Some(header)) => (header, left + 1),
            Role::Name(None) | Role::Keyword if head.flat <= 2 || has_room(list.hung) => {
                (1, left + head.flat + 1)
            }
            Role::Name(None) => (0, left + 1),
            _ => (0, left),
        };
        let is_call = matches!(head.role, Role::Name(_));
        for (index, &element) in elements.iter().enumerate() {
            let closers = if index + 1 == elements.len() { closers + 1 } else { 0 };
            if index > 0 {
                let previous = elements[index - 1];
                let continues = match (previous.role, element.role) {
                    _ if is_flat || index <= header => true,
                    (Role::Keyword, _) => self.fits(1 + element.hung + closers),
                    (Role::List, _) | (_, Role::List) => false,
                    (_, Role::Keyword) if is_call => false,
                    _ => self.fits(1 + element.flat + closers.min(LEAST_ROOM)),
                };
                if continues { self.write(" ") } else { self.new_line(indent) }
            }
            self.place(nodes, element, closers);
        }
    }
}
