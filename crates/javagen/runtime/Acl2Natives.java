import java.util.HashMap;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The functions that every environment knows, by name, each with the way to link a call of it. */
final class Acl2Natives extends Acl2Builtins {
    private record Entry(int arity, Function<Acl2Node[], Acl2Node> link) {}

    private static final Map<Acl2Symbol, Entry> TABLE = new HashMap<>();

    static {
        define("IF", 3, x -> new Acl2Node.If(x[0], x[1], x[2]));
        define("OR", 2, x -> new Acl2Node.Or(x[0], x[1]));
        define("NOT", 1, x -> notNode(x[0]));
        define("EQUAL", 2, x -> equalNode(x[0], x[1]));
        define("<", 2, x -> lessNode(x[0], x[1]));
        define("ZP", 1, x -> zpNode(x[0]));
        define("BINARY-+", 2, x -> addNode(x[0], x[1]));
        define("UNARY--", 1, x -> negateNode(x[0]));
        define("UPDATE-NTH", 3, x -> new Acl2Node.NativeCall(v -> updateNth(v[0], v[1], v[2]), x));

        test("CONSP", Acl2Builtins::consp);
        test("ACL2-NUMBERP", Acl2Builtins::numberp);
        test("INTEGERP", Acl2Builtins::integerp);
        test("RATIONALP", Acl2Builtins::rationalp);
        test("COMPLEX-RATIONALP", Acl2Builtins::complexRationalp);
        test("CHARACTERP", Acl2Builtins::characterp);
        test("STRINGP", Acl2Builtins::stringp);
        test("SYMBOLP", Acl2Builtins::symbolp);
        test("ZIP", Acl2Builtins::zip);
        test("NATP", Acl2Builtins::natp);
        test("POSP", Acl2Builtins::posp);
        test("TRUE-LISTP", Acl2Builtins::trueListp);

        unary("CAR", Acl2Builtins::car);
        unary("CDR", Acl2Builtins::cdr);
        unary("UNARY-/", Acl2Builtins::reciprocal);
        unary("NUMERATOR", Acl2Builtins::numerator);
        unary("DENOMINATOR", Acl2Builtins::denominator);
        unary("REALPART", Acl2Builtins::realpart);
        unary("IMAGPART", Acl2Builtins::imagpart);
        unary("CHAR-CODE", x -> box(charCode(x)));
        unary("CODE-CHAR", x -> box(codeChar(x)));
        unary("SYMBOL-NAME", Acl2Builtins::symbolName);
        unary("SYMBOL-PACKAGE-NAME", Acl2Builtins::symbolPackageName);
        unary("PKG-WITNESS", Acl2Builtins::pkgWitness);
        unary("PKG-IMPORTS", Acl2Builtins::pkgImports);
        unary("IFIX", Acl2Builtins::ifix);
        unary("NFIX", Acl2Builtins::nfix);
        unary("LEN", x -> box(len(x)));
        unary("LENGTH", x -> box(length(x)));
        unary("INTEGER-LENGTH", x -> box(integerLength(x)));
        unary("LOGNOT", Acl2Builtins::lognot);

        binary("CONS", Acl2Builtins::cons);
        binary("BINARY-*", Acl2Builtins::multiply);
        binary("COMPLEX", Acl2Builtins::complex);
        binary("COERCE", Acl2Builtins::coerce);
        binary("INTERN-IN-PACKAGE-OF-SYMBOL", Acl2Builtins::internInPackageOfSymbol);
        binary("BAD-ATOM<=", (x, y) -> box(badAtomLeq(x, y)));
        binary("CHAR", Acl2Builtins::charAt);
        binary("NTH", Acl2Builtins::nth);
        binary("MV-NTH", Acl2Builtins::nth);
        binary("NTHCDR", Acl2Builtins::nthcdr);
        binary("BINARY-APPEND", Acl2Builtins::append);
        binary("REVAPPEND", Acl2Builtins::revappend);
        binary("MEMBER-EQUAL", Acl2Builtins::member);
        binary("ASSOC-EQUAL", Acl2Builtins::assoc);
        binary("FLOOR", Acl2Builtins::floor);
        binary("TRUNCATE", Acl2Builtins::truncate);
        binary("NONNEGATIVE-INTEGER-QUOTIENT", Acl2Builtins::nonnegativeIntegerQuotient);
        binary("MOD", Acl2Builtins::mod);
        binary("REM", Acl2Builtins::rem);
        binary("EXPT", Acl2Builtins::expt);
        binary("ASH", Acl2Builtins::ash);
        binary("BINARY-LOGAND", Acl2Builtins::logand);
        binary("BINARY-LOGIOR", Acl2Builtins::logior);
        binary("BINARY-LOGXOR", Acl2Builtins::logxor);
    }

    private Acl2Natives() {}

    static boolean has(Acl2Symbol name) {
        return TABLE.containsKey(name);
    }

    static int arity(Acl2Symbol name) {
        return TABLE.get(name).arity();
    }

    static Acl2Node node(Acl2Symbol name, Acl2Node[] arguments) {
        return TABLE.get(name).link().apply(arguments);
    }

    private static void define(String name, int arity, Function<Acl2Node[], Acl2Node> link) {
        TABLE.put(Acl2Symbol.make("ACL2", name), new Entry(arity, link));
    }

    private static void test(String name, Predicate<Acl2Value> predicate) {
        define(name, 1, x -> new Acl2Node.Test() {
            private final Acl2Node operand = x[0];

            @Override
            boolean holds(Acl2Value[] frame) {
                return predicate.test(operand.value(frame));
            }
        });
    }

    private static void unary(String name, UnaryOperator<Acl2Value> operator) {
        define(name, 1, x -> unaryNode(operator, x[0]));
    }

    private static Acl2Node unaryNode(UnaryOperator<Acl2Value> operator, Acl2Node x) {
        return new Acl2Node() {
            @Override
            Acl2Value compute(Acl2Value[] frame) {
                return operator.apply(x.value(frame));
            }
        };
    }

    private static void binary(String name, BinaryOperator<Acl2Value> operator) {
        define(name, 2, x -> new Acl2Node() {
            private final Acl2Node left = x[0];
            private final Acl2Node right = x[1];

            @Override
            Acl2Value compute(Acl2Value[] frame) {
                return operator.apply(left.value(frame), right.value(frame));
            }
        });
    }

    // What loops spend their time on has a class of its own, which saves an indirect call.

    private static Acl2Node notNode(Acl2Node x) {
        return new Acl2Node.Test() {
            @Override
            boolean holds(Acl2Value[] frame) {
                return !x.holds(frame);
            }
        };
    }

    private static Acl2Node equalNode(Acl2Node x, Acl2Node y) {
        return new Acl2Node.Test() {
            @Override
            boolean holds(Acl2Value[] frame) {
                return equal(x.value(frame), y.value(frame));
            }
        };
    }

    private static Acl2Node lessNode(Acl2Node x, Acl2Node y) {
        return new Acl2Node.Test() {
            @Override
            boolean holds(Acl2Value[] frame) {
                return less(x.value(frame), y.value(frame));
            }
        };
    }

    private static Acl2Node zpNode(Acl2Node x) {
        return new Acl2Node.Test() {
            @Override
            boolean holds(Acl2Value[] frame) {
                return zp(x.value(frame));
            }
        };
    }

    private static Acl2Node addNode(Acl2Node x, Acl2Node y) {
        return new Acl2Node() {
            @Override
            Acl2Value compute(Acl2Value[] frame) {
                return add(x.value(frame), y.value(frame));
            }
        };
    }

    private static Acl2Node negateNode(Acl2Node x) {
        return x instanceof Acl2Node.Literal literal
                ? new Acl2Node.Literal(negate(literal.constant))
                : unaryNode(Acl2Builtins::negate, x);
    }
}
