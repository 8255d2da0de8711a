import java.util.ArrayDeque;
import java.util.Map;
import java.util.regex.Pattern;

/** Prints values as ACL2 does, on one line. */
final class Acl2Printer {
    static final Map<Character, String> CHARACTER_NAMES =
            Map.of(
                    ' ', "Space", '\t', "Tab", '\n', "Newline", '\f', "Page", '\177', "Rubout",
                    '\r', "Return");

    private static final Pattern PLAIN_NAME = Pattern.compile("[!-~&&[^a-z()'`,\";:#|\\\\]]+");

    /** Dots alone, and what Common Lisp reserves for numbers. */
    private static final Pattern RESERVED_NAME =
            Pattern.compile("\\.+|(?=.*\\d)(?!.*[A-Z]{2})[\\d+\\-.^_][\\w+\\-/.^]*(?<![+-])");

    private final StringBuilder out = new StringBuilder();
    private final Acl2Package current;

    private Acl2Printer(Acl2Package current) {
        this.current = current;
    }

    static String print(Acl2Value value, Acl2Package current) {
        Acl2Printer printer = new Acl2Printer(current);
        printer.tree(value, Integer.MAX_VALUE);
        return printer.out.toString();
    }

    /** For messages: cuts a long value short. */
    static String abbreviate(Acl2Value value) {
        int limit = 400;
        Acl2Printer printer = new Acl2Printer(Acl2Package.find("ACL2"));
        printer.tree(value, limit);
        StringBuilder out = printer.out;
        return out.length() > limit ? out.substring(0, limit) + "..." : out.toString();
    }

    private void tree(Acl2Value value, int limit) {
        Acl2Symbol quote = Acl2Symbol.make("COMMON-LISP", "QUOTE");
        ArrayDeque<Acl2Value> tails = new ArrayDeque<>();
        Acl2Value next = value;
        while (next != null && out.length() <= limit) {
            if (!(next instanceof Acl2ConsPair pair)) {
                atom(next);
                next = nextElement(tails);
            } else if (pair.car == quote && pair.cdr instanceof Acl2ConsPair rest && rest.cdr.isNil()) {
                out.append('\'');
                next = rest.car;
            } else {
                out.append('(');
                tails.push(pair.cdr);
                next = pair.car;
            }
        }
    }

    /** Closes the lists that have ended. Null if none is left open. */
    private Acl2Value nextElement(ArrayDeque<Acl2Value> tails) {
        for (Acl2Value tail = tails.poll(); tail != null; tail = tails.poll()) {
            if (tail instanceof Acl2ConsPair pair) {
                out.append(' ');
                tails.push(pair.cdr);
                return pair.car;
            }
            if (!tail.isNil()) {
                out.append(" . ");
                atom(tail);
            }
            out.append(')');
        }
        return null;
    }

    private void atom(Acl2Value atom) {
        if (atom instanceof Acl2Integer integer) {
            out.append(integer.big == null ? Long.toString(integer.small) : integer.big.toString());
        } else if (atom instanceof Acl2Ratio ratio) {
            atom(ratio.getNumerator());
            out.append('/');
            atom(ratio.getDenominator());
        } else if (atom instanceof Acl2ComplexRational complex) {
            out.append("#C(");
            atom(complex.getRealPart());
            out.append(' ');
            atom(complex.getImaginaryPart());
            out.append(')');
        } else if (atom instanceof Acl2Character character) {
            char code = character.getJavaChar();
            out.append("#\\").append(CHARACTER_NAMES.getOrDefault(code, String.valueOf(code)));
        } else if (atom instanceof Acl2String string) {
            delimited(string.getJavaString(), '"');
        } else {
            symbol((Acl2Symbol) atom);
        }
    }

    private void symbol(Acl2Symbol symbol) {
        if (symbol.getPackageName().equals("KEYWORD")) {
            out.append(':');
        } else if (!current.sees(symbol)) {
            name(symbol.getPackageName());
            out.append("::");
        }
        name(symbol.getName());
    }

    private void name(String name) {
        if (PLAIN_NAME.matcher(name).matches() && !RESERVED_NAME.matcher(name).matches()) {
            out.append(name);
        } else {
            delimited(name, '|');
        }
    }

    private void delimited(String text, char delimiter) {
        out.append(delimiter);
        for (char c : text.toCharArray()) {
            if (c == delimiter || c == '\\') {
                out.append('\\');
            }
            out.append(c);
        }
        out.append(delimiter);
    }
}
