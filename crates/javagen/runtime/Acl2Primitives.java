/**
 * The primitives of the logic. Each is total: it gives the logic's value for any arguments.
 *
 * <p>Generated code inherits these methods. An overload for narrower types has the same meaning.
 */
class Acl2Primitives {
    static final Acl2Value NIL = Acl2Symbol.NIL;
    static final Acl2Value T = Acl2Symbol.T;
    private static final Acl2Value LIST = Acl2Symbol.make("COMMON-LISP", "LIST");

    Acl2Primitives() {}

    // Between values and Java's types. The generator unboxes only what it knows the type of.

    static Acl2Value box(boolean truth) {
        return truth ? T : NIL;
    }

    static Acl2Integer box(long integer) {
        return Acl2Integer.make(integer);
    }

    static Acl2Value box(char code) {
        return Acl2Character.make(code);
    }

    static Acl2Integer asInteger(Acl2Value x) {
        return (Acl2Integer) x;
    }

    static long asLong(Acl2Value x) {
        return asInteger(x).getJavaLong();
    }

    static char asChar(Acl2Value x) {
        return ((Acl2Character) x).getJavaChar();
    }

    // Conses and equality.

    static boolean equal(Acl2Value x, Acl2Value y) {
        return x == y || x.equals(y);
    }

    static boolean equal(Acl2Value x, long y) {
        return x instanceof Acl2Integer i && i.small == y && i.big == null;
    }

    static boolean consp(Acl2Value x) {
        return x instanceof Acl2ConsPair;
    }

    static Acl2Value cons(Acl2Value x, Acl2Value y) {
        return new Acl2ConsPair(x, y);
    }

    static Acl2Value car(Acl2Value x) {
        return x instanceof Acl2ConsPair pair ? pair.car : NIL;
    }

    static Acl2Value cdr(Acl2Value x) {
        return x instanceof Acl2ConsPair pair ? pair.cdr : NIL;
    }

    // Numbers. Anything else counts as zero.

    static boolean numberp(Acl2Value x) {
        return x instanceof Acl2Number;
    }

    static boolean integerp(Acl2Value x) {
        return x instanceof Acl2Integer;
    }

    static boolean rationalp(Acl2Value x) {
        return x instanceof Acl2Rational;
    }

    static boolean complexRationalp(Acl2Value x) {
        return x instanceof Acl2ComplexRational;
    }

    static Acl2Number asNumberOrZero(Acl2Value x) {
        return x instanceof Acl2Number number ? number : Acl2Integer.ZERO;
    }

    static Acl2Rational asRationalOrZero(Acl2Value x) {
        return x instanceof Acl2Rational rational ? rational : Acl2Integer.ZERO;
    }

    static Acl2Value add(Acl2Value x, Acl2Value y) {
        return x instanceof Acl2Integer i && y instanceof Acl2Integer j
                ? i.add(j)
                : Acl2Number.sum(asNumberOrZero(x), asNumberOrZero(y));
    }

    static Acl2Value add(Acl2Value x, long y) {
        return x instanceof Acl2Integer i ? i.add(y) : add(x, box(y));
    }

    static Acl2Integer add(Acl2Integer x, Acl2Integer y) {
        return x.add(y);
    }

    static Acl2Integer add(Acl2Integer x, long y) {
        return x.add(y);
    }

    static Acl2Value subtract(Acl2Value x, Acl2Value y) {
        return x instanceof Acl2Integer i && y instanceof Acl2Integer j
                ? i.subtract(j)
                : add(x, negate(y));
    }

    static Acl2Integer subtract(Acl2Integer x, Acl2Integer y) {
        return x.subtract(y);
    }

    static Acl2Value multiply(Acl2Value x, Acl2Value y) {
        return x instanceof Acl2Integer i && y instanceof Acl2Integer j
                ? i.multiply(j)
                : Acl2Number.product(asNumberOrZero(x), asNumberOrZero(y));
    }

    static Acl2Integer multiply(Acl2Integer x, Acl2Integer y) {
        return x.multiply(y);
    }

    static Acl2Value negate(Acl2Value x) {
        Acl2Number number = asNumberOrZero(x);
        return Acl2Number.make(number.getRealPart().negated(), number.getImaginaryPart().negated());
    }

    static Acl2Integer negate(Acl2Integer x) {
        return Acl2Integer.ZERO.subtract(x);
    }

    static Acl2Value reciprocal(Acl2Value x) {
        return Acl2Number.inverse(asNumberOrZero(x));
    }

    static boolean less(Acl2Value x, Acl2Value y) {
        return x instanceof Acl2Integer i && y instanceof Acl2Integer j
                ? i.compare(j) < 0
                : Acl2Number.order(asNumberOrZero(x), asNumberOrZero(y)) < 0;
    }

    static boolean less(Acl2Value x, long y) {
        return x instanceof Acl2Integer i && i.big == null ? i.small < y : less(x, box(y));
    }

    static boolean less(long x, Acl2Value y) {
        return y instanceof Acl2Integer j && j.big == null ? x < j.small : less(box(x), y);
    }

    static Acl2Integer numerator(Acl2Value x) {
        return asRationalOrZero(x).getNumerator();
    }

    static Acl2Integer denominator(Acl2Value x) {
        return asRationalOrZero(x).getDenominator();
    }

    static Acl2Value complex(Acl2Value x, Acl2Value y) {
        return Acl2Number.make(asRationalOrZero(x), asRationalOrZero(y));
    }

    static Acl2Value realpart(Acl2Value x) {
        return asNumberOrZero(x).getRealPart();
    }

    static Acl2Value imagpart(Acl2Value x) {
        return asNumberOrZero(x).getImaginaryPart();
    }

    // Characters and strings.

    static boolean characterp(Acl2Value x) {
        return x instanceof Acl2Character;
    }

    static long charCode(Acl2Value x) {
        return x instanceof Acl2Character character ? character.getJavaChar() : 0;
    }

    static long charCode(char x) {
        return x;
    }

    static char codeChar(Acl2Value x) {
        return x instanceof Acl2Integer i && i.big == null ? codeChar(i.small) : '\0';
    }

    static char codeChar(long x) {
        return x >= 0 && x < Acl2Character.COUNT ? (char) x : '\0';
    }

    static boolean stringp(Acl2Value x) {
        return x instanceof Acl2String;
    }

    static Acl2Value coerce(Acl2Value x, Acl2Value type) {
        if (type == LIST) {
            String text = x instanceof Acl2String string ? string.getJavaString() : "";
            Acl2Value list = NIL;
            for (int i = text.length() - 1; i >= 0; i--) {
                list = cons(box(text.charAt(i)), list);
            }
            return list;
        }
        StringBuilder text = new StringBuilder();
        for (Acl2Value rest = x; rest instanceof Acl2ConsPair pair; rest = pair.cdr) {
            text.append((char) charCode(pair.car));
        }
        return Acl2String.make(text.toString());
    }

    // Symbols and packages.

    static boolean symbolp(Acl2Value x) {
        return x instanceof Acl2Symbol;
    }

    static Acl2Value symbolName(Acl2Value x) {
        return Acl2String.make(x instanceof Acl2Symbol symbol ? symbol.getName() : "");
    }

    static Acl2Value symbolPackageName(Acl2Value x) {
        return Acl2String.make(x instanceof Acl2Symbol symbol ? symbol.getPackageName() : "");
    }

    static Acl2Value internInPackageOfSymbol(Acl2Value name, Acl2Value peer) {
        return name instanceof Acl2String string && peer instanceof Acl2Symbol symbol
                ? Acl2Symbol.make(symbol.getPackageName(), string.getJavaString())
                : NIL;
    }

    static Acl2Value pkgWitness(Acl2Value name) {
        return knownPackage(stringp(name) ? name : Acl2String.make("ACL2")).intern("ACL2-PKG-WITNESS");
    }

    static Acl2Value pkgImports(Acl2Value name) {
        return stringp(name) ? Acl2ConsPair.makeList(knownPackage(name).getImports()) : NIL;
    }

    private static Acl2Package knownPackage(Acl2Value name) {
        Acl2Package known = Acl2Package.lookUp(((Acl2String) name).getJavaString());
        if (known == null) {
            throw new Acl2EvaluationException("there is no package " + name);
        }
        return known;
    }

    /** No value that can be built is a bad atom. */
    static boolean badAtomLeq(Acl2Value x, Acl2Value y) {
        return false;
    }
}
