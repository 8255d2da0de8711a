//! Instructions and their operands, in the forms that the book `jvm/class-files` lists.

use crate::class_file::{Converted, Writer, number, text, text_of_bytes};
use cafebabe::attributes::{AttributeData, BootstrapMethodEntry, CodeData};
use cafebabe::bytecode::{Opcode, PrimitiveArrayType};
use cafebabe::constant_pool::{
    BootstrapArgument, LiteralConstant, Loadable, MemberRef, MethodHandle, NameAndType,
    ObjectArrayType, ReferenceKind,
};
use clockstep_kernel::Value;

const DIMENSION_LIMIT: usize = 255;

/// A `match` on an instruction. Those listed first have the model's name already, and for each list
/// of them a function gives the form from that name and the operand, if there is one.
macro_rules! by_name {
    ($opcode:expr; $plain:expr => [$($bare:ident)*]; $($convert:expr => [$($with:ident)*];)* else $($other:tt)*) => {
        match $opcode {
            $(Opcode::$bare => $plain(stringify!($bare)),)*
            $($(Opcode::$with(operand) => $convert(stringify!($with), operand)?,)*)*
            $($other)*
        }
    };
}

impl Writer {
    /// The code, the handlers, the lines and the variables.
    pub(crate) fn body(
        &self,
        code: &CodeData,
        bootstraps: &[BootstrapMethodEntry],
    ) -> Converted<[Value; 4]> {
        let opcodes = &code.bytecode.as_ref().ok_or("there is no code")?.opcodes;
        let pc = |offset: i64| match opcodes.binary_search_by_key(&offset, |entry| entry.0 as i64) {
            Ok(index) => Ok(index as i64),
            Err(index) if offset == code.code.len() as i64 => Ok(index as i64),
            Err(_) => Err(format!("no instruction starts at byte {offset}")),
        };
        let at = |offset: u16| pc(offset.into()).map(number);
        let (mut instructions, mut handlers) = (Vec::new(), Vec::new());
        for (offset, opcode) in opcodes {
            let target = |jump: i32| pc(*offset as i64 + i64::from(jump)).map(number);
            instructions.push(self.share(self.instruction(opcode, &target, bootstraps)?));
        }
        for entry in &code.exception_table {
            let class = entry.catch_type.as_deref().map_or(Value::NIL, text);
            handlers.push(Value::list([
                at(entry.start_pc)?,
                at(entry.end_pc)?,
                at(entry.handler_pc)?,
                class,
            ]));
        }
        let (mut lines, mut variables) = (Vec::new(), Vec::new());
        for attribute in &code.attributes {
            match &attribute.data {
                AttributeData::LineNumberTable(table) => {
                    lines.extend(
                        table
                            .iter()
                            .filter_map(|it| Some((pc(it.start_pc.into()).ok()?, it.line_number))),
                    );
                }
                AttributeData::LocalVariableTable(table) => {
                    variables.extend(table.iter().filter_map(|it| {
                        let (start, end) =
                            (at(it.start_pc).ok()?, at(it.start_pc.checked_add(it.length)?).ok()?);
                        Some(Value::list([start, end, number(it.index), text(&it.name)]))
                    }))
                }
                _ => {}
            }
        }
        lines.sort_by_key(|&(pc, _)| -pc);
        let lines =
            lines.into_iter().map(|(pc, line)| Value::cons(number(pc), number(line))).collect();
        Ok([instructions, handlers, lines, variables].map(Value::list))
    }

    fn instruction(
        &self,
        opcode: &Opcode,
        target: &dyn Fn(i32) -> Converted,
        bootstraps: &[BootstrapMethodEntry],
    ) -> Converted {
        let plain = |name| self.form(name, []);
        let local = |name, index: &u16| Converted::Ok(self.form(name, [number(*index)]));
        let jump = |name, jump: &i32| Converted::Ok(self.form(name, [target(*jump)?]));
        let member =
            |name, member: &MemberRef| self.member(name, &member.class_name, &member.name_and_type);
        let typed = |name, operand| Converted::Ok(self.form(name, [self.reference_type(operand)?]));
        let literal = |constant| self.push(self.literal(&constant));
        Ok(by_name! { opcode;
            plain => [
                Aaload Aastore Areturn Arraylength Athrow Baload Bastore Caload Castore D2f
                D2i D2l Dadd Daload Dastore Dcmpg Dcmpl Ddiv Dmul Dneg Drem Dreturn Dsub Dup
                Dup2 F2d F2i F2l Fadd Faload Fastore Fcmpg Fcmpl Fdiv Fmul Fneg Frem Freturn
                Fsub I2b I2c I2d I2f I2l I2s Iadd Iaload Iand Iastore Idiv Imul Ineg Ior
                Irem Ireturn Ishl Ishr Isub Iushr Ixor L2d L2f L2i Ladd Laload Land Lastore
                Lcmp Ldiv Lmul Lneg Lor Lrem Lreturn Lshl Lshr Lsub Lushr Lxor Monitorenter
                Monitorexit Nop Pop Pop2 Return Saload Sastore Swap Breakpoint Impdep1
                Impdep2
            ];
            local => [Aload Astore Dload Dstore Fload Fstore Iload Istore Lload Lstore Ret];
            jump => [Goto Ifeq Ifge Ifgt Ifle Iflt Ifne Ifnonnull Ifnull Jsr];
            member => [Getfield Getstatic Putfield Putstatic Invokespecial Invokestatic Invokevirtual];
            typed => [Anewarray Checkcast Instanceof];
            else
            Opcode::AconstNull => plain("aconst_null"),
            Opcode::DupX1 => plain("dup_x1"),
            Opcode::DupX2 => plain("dup_x2"),
            Opcode::Dup2X1 => plain("dup2_x1"),
            Opcode::Dup2X2 => plain("dup2_x2"),
            Opcode::IfAcmpeq(offset) => jump("if_acmpeq", offset)?,
            Opcode::IfAcmpne(offset) => jump("if_acmpne", offset)?,
            Opcode::IfIcmpeq(offset) => jump("if_icmpeq", offset)?,
            Opcode::IfIcmpne(offset) => jump("if_icmpne", offset)?,
            Opcode::IfIcmplt(offset) => jump("if_icmplt", offset)?,
            Opcode::IfIcmpge(offset) => jump("if_icmpge", offset)?,
            Opcode::IfIcmpgt(offset) => jump("if_icmpgt", offset)?,
            Opcode::IfIcmple(offset) => jump("if_icmple", offset)?,
            Opcode::IconstM1 => literal(LiteralConstant::Integer(-1)),
            Opcode::Iconst0 => literal(LiteralConstant::Integer(0)),
            Opcode::Iconst1 => literal(LiteralConstant::Integer(1)),
            Opcode::Iconst2 => literal(LiteralConstant::Integer(2)),
            Opcode::Iconst3 => literal(LiteralConstant::Integer(3)),
            Opcode::Iconst4 => literal(LiteralConstant::Integer(4)),
            Opcode::Iconst5 => literal(LiteralConstant::Integer(5)),
            Opcode::Lconst0 => literal(LiteralConstant::Long(0)),
            Opcode::Lconst1 => literal(LiteralConstant::Long(1)),
            Opcode::Fconst0 => literal(LiteralConstant::Float(0.0)),
            Opcode::Fconst1 => literal(LiteralConstant::Float(1.0)),
            Opcode::Fconst2 => literal(LiteralConstant::Float(2.0)),
            Opcode::Dconst0 => literal(LiteralConstant::Double(0.0)),
            Opcode::Dconst1 => literal(LiteralConstant::Double(1.0)),
            Opcode::Bipush(n) => self.form("iconst", [number(*n)]),
            Opcode::Sipush(n) => self.form("iconst", [number(*n)]),
            Opcode::Ldc(it) | Opcode::LdcW(it) | Opcode::Ldc2W(it) => self.push(self.loadable(it)?),
            Opcode::Iinc(index, amount) => self.form("iinc", [number(*index), number(*amount)]),
            Opcode::New(class) => self.form("new", [self.class_type(class)?]),
            Opcode::Newarray(component) => self.form("newarray", [self.symbol(primitive(*component))]),
            Opcode::Multianewarray(array, count) => {
                self.form("multianewarray", [self.reference_type(array)?, number(*count)])
            }
            Opcode::Invokeinterface(method, _) => member("invokeinterface", method)?,
            Opcode::Invokedynamic(site) => {
                let bootstrap = bootstraps.get(usize::from(site.attr_index));
                self.call_site(&site.name_and_type, bootstrap.ok_or("a bootstrap method is missing")?)?
            }
            Opcode::Tableswitch(table) => {
                let start = [target(table.default), Ok(number(table.low))];
                let cases = table.jumps.iter().map(|&jump| target(jump));
                self.form("tableswitch", start.into_iter().chain(cases).collect::<Converted<Vec<_>>>()?)
            }
            Opcode::Lookupswitch(table) => {
                let cases = table.match_offsets.iter().map(|&(key, jump)| Ok(Value::cons(number(key), target(jump)?)));
                let operands = [target(table.default)].into_iter().chain(cases);
                self.form("lookupswitch", operands.collect::<Converted<Vec<_>>>()?)
            }
        })
    }

    fn member(&self, head: &'static str, class: &str, member: &NameAndType) -> Converted {
        let mut operands = vec![self.class_type(class)?, text(&member.name)];
        match head.to_ascii_lowercase().contains("invoke") {
            true => operands.extend(self.method_type(&member.descriptor)?),
            false => operands.push(self.field_type(&member.descriptor)?),
        }
        Ok(self.form(head, operands))
    }

    fn call_site(&self, site: &NameAndType, bootstrap: &BootstrapMethodEntry) -> Converted {
        let [parameters, result] = self.method_type(&site.descriptor)?;
        let mut operands =
            vec![text(&site.name), parameters, result, self.handle(&bootstrap.method)?];
        for argument in &bootstrap.arguments {
            operands.push(self.loadable(&match argument {
                BootstrapArgument::LiteralConstant(it) => Loadable::LiteralConstant(it.clone()),
                BootstrapArgument::ClassInfo(it) => Loadable::ClassInfo(it.clone()),
                BootstrapArgument::MethodHandle(it) => Loadable::MethodHandle(it.clone()),
                BootstrapArgument::MethodType(it) => Loadable::MethodType(it.clone()),
            })?);
        }
        Ok(self.form("invokedynamic", operands))
    }

    // ---- Constants

    /// The instruction that pushes a constant.
    pub(crate) fn push(&self, constant: Value) -> Value {
        match *constant.car() == self.symbol("int") {
            true => Value::cons(self.symbol("iconst"), constant.cdr().clone()),
            false => Value::cons(self.symbol("ldc"), constant),
        }
    }

    pub(crate) fn literal(&self, constant: &LiteralConstant) -> Value {
        match constant {
            LiteralConstant::Integer(n) => self.form("int", [number(*n)]),
            LiteralConstant::Long(n) => self.form("long", [number(*n)]),
            LiteralConstant::Float(x) => self.form("float", [number(x.to_bits())]),
            LiteralConstant::Double(x) => {
                self.form("double", [dashu_int::IBig::from(x.to_bits()).into()])
            }
            LiteralConstant::String(string) => self.form("string", [text(string)]),
            LiteralConstant::StringBytes(bytes) => self.form("string", [text_of_bytes(bytes)]),
        }
    }

    fn loadable(&self, constant: &Loadable) -> Converted {
        Ok(match constant {
            Loadable::LiteralConstant(literal) => self.literal(literal),
            Loadable::ClassInfo(class) => self.form("class", [self.class_type(class)?]),
            Loadable::MethodHandle(handle) => self.handle(handle)?,
            Loadable::MethodType(descriptor) => {
                self.form("method-type", self.method_type(descriptor)?)
            }
            Loadable::Dynamic(constant) => {
                self.form("dynamic", [text(&constant.name_and_type.name)])
            }
        })
    }

    fn handle(&self, handle: &MethodHandle) -> Converted {
        let head = match handle.kind {
            ReferenceKind::GetField => "getfield",
            ReferenceKind::GetStatic => "getstatic",
            ReferenceKind::PutField => "putfield",
            ReferenceKind::PutStatic => "putstatic",
            ReferenceKind::InvokeVirtual => "invokevirtual",
            ReferenceKind::InvokeStatic => "invokestatic",
            ReferenceKind::InvokeSpecial => "invokespecial",
            ReferenceKind::NewInvokeSpecial => "newinvokespecial",
            ReferenceKind::InvokeInterface => "invokeinterface",
        };
        Ok(Value::cons(
            self.symbol("handle"),
            self.member(head, &handle.class_name, &handle.member_ref)?,
        ))
    }

    // ---- Types

    fn reference_type(&self, operand: &ObjectArrayType) -> Converted {
        match operand {
            ObjectArrayType::ArrayType(descriptor) => self.field_type(&descriptor.to_string()),
            ObjectArrayType::BinaryName(name) => Ok(text(name)),
        }
    }

    /// Where a class is expected, an array type is given by its descriptor.
    fn class_type(&self, name: &str) -> Converted {
        if name.starts_with('[') { self.field_type(name) } else { Ok(text(name)) }
    }

    pub(crate) fn field_type(&self, descriptor: &str) -> Converted {
        let whole = self.first_type(descriptor).filter(|(_, rest)| rest.is_empty());
        whole.map(|(found, _)| found).ok_or_else(|| format!("{descriptor} is not a type"))
    }

    /// The parameters and the result.
    pub(crate) fn method_type(&self, descriptor: &str) -> Converted<[Value; 2]> {
        let malformed = || format!("{descriptor} is not the type of a method");
        let (mut rest, mut parameters) =
            (descriptor.strip_prefix('(').ok_or_else(malformed)?, Vec::new());
        while let Some((parameter, after)) = self.first_type(rest) {
            parameters.push(parameter);
            rest = after;
        }
        let result = match rest.strip_prefix(')').ok_or_else(malformed)? {
            "V" => self.symbol("void"),
            result => self.field_type(result)?,
        };
        Ok([Value::list(parameters), result])
    }

    fn first_type<'d>(&self, descriptor: &'d str) -> Option<(Value, &'d str)> {
        let element = descriptor.trim_start_matches('[');
        let dimensions = descriptor.len() - element.len();
        let (element, rest) =
            match element.split_at_checked(1).filter(|_| dimensions <= DIMENSION_LIMIT)? {
                ("L", rest) => rest.split_once(';').map(|(name, rest)| (text(name), rest))?,
                ("Z", rest) => (self.symbol("boolean"), rest),
                ("B", rest) => (self.symbol("byte"), rest),
                ("C", rest) => (self.symbol("char"), rest),
                ("S", rest) => (self.symbol("short"), rest),
                ("I", rest) => (self.symbol("int"), rest),
                ("J", rest) => (self.symbol("long"), rest),
                ("F", rest) => (self.symbol("float"), rest),
                ("D", rest) => (self.symbol("double"), rest),
                _ => return None,
            };
        Some(((0..dimensions).fold(element, |component, _| self.form("array", [component])), rest))
    }
}

fn primitive(component: PrimitiveArrayType) -> &'static str {
    match component {
        PrimitiveArrayType::Boolean => "boolean",
        PrimitiveArrayType::Byte => "byte",
        PrimitiveArrayType::Char => "char",
        PrimitiveArrayType::Short => "short",
        PrimitiveArrayType::Int => "int",
        PrimitiveArrayType::Long => "long",
        PrimitiveArrayType::Float => "float",
        PrimitiveArrayType::Double => "double",
    }
}
