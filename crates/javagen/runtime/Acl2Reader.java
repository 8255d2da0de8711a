import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads what {@link Acl2Printer} prints, in either letter case. */
final class Acl2Reader {
    private static final Pattern RATIONAL = Pattern.compile("([+-]?\\d+)(?:\\.|/(\\d+))?");
    private static final Pattern FLOAT =
            Pattern.compile("[+-]?(\\d*\\.\\d+([DEFLS][+-]?\\d+)?|\\d+\\.?[DEFLS][+-]?\\d+)");

    private enum Opener {
        LIST,
        QUOTE,
        COMPLEX
    }

    /** A form that has begun and not ended. */
    private static final class Open {
        final Opener opener;
        final List<Acl2Value> items = new ArrayList<>();
        int itemsBeforeDot = -1;

        Open(Opener opener) {
            this.opener = opener;
        }
    }

    private final String text;
    private final Acl2Package current;
    private final ArrayDeque<Open> open = new ArrayDeque<>();
    private int at;

    Acl2Reader(String text, Acl2Package current) {
        this.text = text;
        this.current = current;
    }

    Acl2Value readAll() {
        while (true) {
            Acl2Value value = step();
            while (value != null && !open.isEmpty() && open.peek().opener == Opener.QUOTE) {
                open.pop();
                value = Acl2ConsPair.makeList(Acl2Symbol.make("COMMON-LISP", "QUOTE"), value);
            }
            if (value != null && open.isEmpty()) {
                skipSpace();
                require(at == text.length(), "there is more than one value");
                return value;
            }
            if (value != null) {
                open.peek().items.add(value);
            }
        }
    }

    /** Reads a token. Null unless it completes a value. */
    private Acl2Value step() {
        skipSpace();
        if (take("(")) {
            open.push(new Open(Opener.LIST));
        } else if (take("'")) {
            open.push(new Open(Opener.QUOTE));
        } else if (take("#C(")) {
            open.push(new Open(Opener.COMPLEX));
        } else if (take(")")) {
            return close();
        } else if (take("\"")) {
            return Acl2String.make(delimited('"'));
        } else if (take("#\\")) {
            return character();
        } else if (text.startsWith(".", at) && endsToken(at + 1)) {
            Open list = open.peek();
            boolean isInList = list != null && list.opener == Opener.LIST;
            require(isInList && !list.items.isEmpty() && list.itemsBeforeDot < 0, "a stray dot");
            list.itemsBeforeDot = list.items.size();
            at++;
        } else {
            return numberOrSymbol();
        }
        return null;
    }

    private Acl2Value close() {
        Open form = open.poll();
        require(form != null && form.opener != Opener.QUOTE, "a stray closing parenthesis");
        List<Acl2Value> items = form.items;
        if (form.opener == Opener.COMPLEX) {
            if (items.size() == 2
                    && items.get(0) instanceof Acl2Rational real
                    && items.get(1) instanceof Acl2Rational imaginary) {
                return Acl2Number.make(real, imaginary);
            }
            throw error("#C takes two rationals");
        }
        if (form.itemsBeforeDot < 0) {
            return Acl2ConsPair.makeList(items);
        }
        require(items.size() == form.itemsBeforeDot + 1, "exactly one value must follow a dot");
        Acl2Value tail = items.remove(form.itemsBeforeDot);
        return Acl2ConsPair.prepend(items, tail);
    }

    private Acl2Value character() {
        int start = at;
        char first = next();
        while (Character.isLetter(first) && !endsToken(at)) {
            at++;
        }
        if (at == start + 1) {
            return Acl2Character.make(first);
        }
        for (var entry : Acl2Printer.CHARACTER_NAMES.entrySet()) {
            if (entry.getValue().equalsIgnoreCase(text.substring(start, at))) {
                return Acl2Character.make(entry.getKey());
            }
        }
        throw error("an unknown character name");
    }

    private Acl2Value numberOrSymbol() {
        require(at < text.length(), "the text ends too soon");
        require(!endsToken(at) && text.charAt(at) != '#', "this syntax is not supported");
        StringBuilder token = new StringBuilder();
        Acl2Package home = null;
        boolean isEscaped = false;
        while (!endsToken(at)) {
            char c = next();
            if (c == '|' || c == '\\') {
                token.append(c == '|' ? delimited('|') : String.valueOf(next()));
                isEscaped = true;
            } else if (c == ':') {
                require(home == null, "too many colons");
                take(":");
                home = Acl2Package.find(token.isEmpty() ? "KEYWORD" : token.toString());
                token.setLength(0);
            } else {
                token.append(c >= 'a' && c <= 'z' ? Character.toUpperCase(c) : c);
            }
        }
        if (home == null && !isEscaped) {
            Matcher number = RATIONAL.matcher(token);
            if (number.matches()) {
                BigInteger numerator = new BigInteger(number.group(1));
                return number.group(2) == null
                        ? Acl2Integer.make(numerator)
                        : Acl2Rational.make(numerator, new BigInteger(number.group(2)));
            }
            require(!FLOAT.matcher(token).matches(), "the logic has no floating-point numbers");
        }
        return (home == null ? current : home).intern(token.toString());
    }

    private String delimited(char delimiter) {
        StringBuilder content = new StringBuilder();
        for (char c = next(); c != delimiter; c = next()) {
            content.append(c == '\\' ? next() : c);
        }
        return content.toString();
    }

    private boolean endsToken(int index) {
        return index >= text.length() || " \t\n\r\f()'`,\";".indexOf(text.charAt(index)) >= 0;
    }

    private void skipSpace() {
        while (at < text.length() && " \t\n\r\f".indexOf(text.charAt(at)) >= 0) {
            at++;
        }
    }

    private boolean take(String prefix) {
        boolean isThere = text.regionMatches(true, at, prefix, 0, prefix.length());
        at += isThere ? prefix.length() : 0;
        return isThere;
    }

    private char next() {
        require(at < text.length(), "the text ends too soon");
        return text.charAt(at++);
    }

    private void require(boolean condition, String complaint) {
        if (!condition) {
            throw error(complaint);
        }
    }

    private IllegalArgumentException error(String complaint) {
        return new IllegalArgumentException("cannot read a value at offset " + at + ": " + complaint);
    }
}
