import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * Built-in functions that have definitions, written natively for speed. Each agrees with its
 * definition on all arguments, whether or not they meet its guard.
 */
class Acl2Builtins extends Acl2Primitives {
    Acl2Builtins() {}

    // For generated code.

    /** Reads a constant, in the package {@code ACL2}. */
    static Acl2Value read(String text) {
        return Acl2Value.read(text);
    }

    static Acl2Value list(Acl2Value a) {
        return cons(a, NIL);
    }

    static Acl2Value list(Acl2Value a, Acl2Value b) {
        return cons(a, list(b));
    }

    static Acl2Value list(Acl2Value a, Acl2Value b, Acl2Value c) {
        return cons(a, list(b, c));
    }

    static Acl2Value list(Acl2Value a, Acl2Value b, Acl2Value c, Acl2Value d) {
        return cons(a, list(b, c, d));
    }

    static Acl2Value list(Acl2Value... items) {
        Acl2Value list = NIL;
        for (int i = items.length - 1; i >= 0; i--) {
            list = cons(items[i], list);
        }
        return list;
    }

    /** Multiple values are an array. */
    static Acl2Value[] mv(Acl2Value... values) {
        return values;
    }

    static Acl2Value[] asValues(Acl2Value list) {
        return Acl2ConsPair.toList(list).toArray(new Acl2Value[0]);
    }

    static Acl2EvaluationException guardViolation(String name, String guard, Acl2Value arguments) {
        String call = Acl2Printer.abbreviate(cons(read(name), arguments));
        return new Acl2EvaluationException("the call " + call + " violates the guard " + guard);
    }

    static Acl2EvaluationException wideCharacter(String name, String guard, char code) {
        String call = "a call of " + Acl2Printer.abbreviate(read(name)) + " on the char " + (int) code;
        return new Acl2EvaluationException(
                call + " violates the guard " + guard + ": character codes end at 255");
    }

    // Recognizers and fixers.

    static boolean zp(Acl2Value x) {
        return !posp(x);
    }

    static boolean zip(Acl2Value x) {
        return ifix(x).signum() == 0;
    }

    static boolean natp(Acl2Value x) {
        return x instanceof Acl2Integer i && (i.big == null ? i.small >= 0 : i.big.signum() > 0);
    }

    static boolean posp(Acl2Value x) {
        return x instanceof Acl2Integer i && (i.small > 0 || (i.big != null && i.big.signum() > 0));
    }

    static Acl2Integer ifix(Acl2Value x) {
        return x instanceof Acl2Integer i ? i : Acl2Integer.ZERO;
    }

    static Acl2Integer nfix(Acl2Value x) {
        return natp(x) ? asInteger(x) : Acl2Integer.ZERO;
    }

    // Lists.

    /** No list is as long as the largest {@code long}, so that stands for all larger positions. */
    private static long asPosition(Acl2Value n) {
        return !(n instanceof Acl2Integer i) ? 0 : i.big == null ? i.small : i.signum() * Long.MAX_VALUE;
    }

    static long asCounter(Acl2Value n) {
        return Math.max(asPosition(n), 0);
    }

    static boolean trueListp(Acl2Value x) {
        Acl2Value rest = x;
        while (rest instanceof Acl2ConsPair pair) {
            rest = pair.cdr;
        }
        return rest == NIL;
    }

    static long len(Acl2Value x) {
        long length = 0;
        for (Acl2Value rest = x; rest instanceof Acl2ConsPair pair; rest = pair.cdr) {
            length++;
        }
        return length;
    }

    static long length(Acl2Value x) {
        return x instanceof Acl2String string ? string.getJavaString().length() : len(x);
    }

    static Acl2Value charAt(Acl2Value x, Acl2Value n) {
        return charAt(x, asPosition(n));
    }

    static Acl2Value charAt(Acl2Value x, long n) {
        String text = x instanceof Acl2String string ? string.getJavaString() : "";
        long index = Math.max(n, 0);
        return index < text.length() ? box(text.charAt((int) index)) : NIL;
    }

    static Acl2Value nth(Acl2Value n, Acl2Value list) {
        return nth(asPosition(n), list);
    }

    static Acl2Value nth(long n, Acl2Value list) {
        // The JIT reduces these cases to a few loads where n is a constant.
        if (n <= 1) {
            return car(n <= 0 ? list : cdr(list));
        }
        Acl2Value rest = cdr(cdr(list));
        return car(n == 2 ? rest : n == 3 ? cdr(rest) : nthcdr(n - 2, rest));
    }

    static Acl2Value nthcdr(Acl2Value n, Acl2Value list) {
        return nthcdr(asPosition(n), list);
    }

    static Acl2Value nthcdr(long n, Acl2Value list) {
        Acl2Value rest = list;
        for (long left = n; left > 0; left--) {
            if (!(rest instanceof Acl2ConsPair pair)) {
                return NIL;
            }
            rest = pair.cdr;
        }
        return rest;
    }

    static Acl2Value updateNth(Acl2Value n, Acl2Value value, Acl2Value list) {
        return updateNth(asPosition(n), value, list);
    }

    static Acl2Value updateNth(long n, Acl2Value value, Acl2Value list) {
        if (n <= 0) {
            return cons(value, cdr(list));
        } else if (n == 1) {
            return cons(car(list), cons(value, cdr(cdr(list))));
        }
        List<Acl2Value> before = new ArrayList<>();
        Acl2Value rest = list;
        for (; before.size() < n; rest = cdr(rest)) {
            before.add(car(rest));
        }
        return Acl2ConsPair.prepend(before, cons(value, cdr(rest)));
    }

    static Acl2Value append(Acl2Value x, Acl2Value y) {
        return Acl2ConsPair.prepend(Acl2ConsPair.toList(x), y);
    }

    static Acl2Value revappend(Acl2Value x, Acl2Value y) {
        Acl2Value result = y;
        for (Acl2Value rest = x; rest instanceof Acl2ConsPair pair; rest = pair.cdr) {
            result = cons(pair.car, result);
        }
        return result;
    }

    static Acl2Value member(Acl2Value x, Acl2Value list) {
        for (Acl2Value rest = list; rest instanceof Acl2ConsPair pair; rest = pair.cdr) {
            if (equal(x, pair.car)) {
                return rest;
            }
        }
        return NIL;
    }

    static Acl2Value assoc(Acl2Value key, Acl2Value alist) {
        for (Acl2Value rest = alist; rest instanceof Acl2ConsPair pair; rest = pair.cdr) {
            if (equal(key, car(pair.car))) {
                return pair.car;
            }
        }
        return NIL;
    }

    // Division.

    private static Acl2Integer roundedQuotient(Acl2Value x, Acl2Value y, boolean roundsDown) {
        if (x instanceof Acl2Integer i && y instanceof Acl2Integer j) {
            return i.divide(j, roundsDown);
        }
        Acl2Value exact = multiply(x, reciprocal(y));
        return numerator(exact).divide(denominator(exact), roundsDown);
    }

    static Acl2Integer floor(Acl2Value x, Acl2Value y) {
        return roundedQuotient(x, y, true);
    }

    static Acl2Integer truncate(Acl2Value x, Acl2Value y) {
        return roundedQuotient(x, y, false);
    }

    static Acl2Integer nonnegativeIntegerQuotient(Acl2Value x, Acl2Value y) {
        return floor(nfix(x), nfix(y));
    }

    static Acl2Value mod(Acl2Value x, Acl2Value y) {
        return subtract(x, multiply(floor(x, y), y));
    }

    static Acl2Integer mod(Acl2Integer x, Acl2Integer y) {
        return subtract(x, multiply(floor(x, y), y));
    }

    static Acl2Value rem(Acl2Value x, Acl2Value y) {
        return subtract(x, multiply(truncate(x, y), y));
    }

    static Acl2Integer rem(Acl2Integer x, Acl2Integer y) {
        return subtract(x, multiply(truncate(x, y), y));
    }

    // Powers and bits.

    static Acl2Value expt(Acl2Value base, Acl2Value exponent) {
        BigInteger power = ifix(exponent).getJavaBigInteger();
        Acl2Value factor = power.signum() < 0 ? reciprocal(base) : base;
        BigInteger times = power.abs();
        boolean staysSmall =
                equal(multiply(multiply(factor, factor), multiply(factor, factor)), 1)
                        || equal(asNumberOrZero(factor), 0);
        if (times.bitLength() >= Integer.SIZE && !staysSmall) {
            throw new Acl2EvaluationException("the value of EXPT is too large");
        }
        Acl2Value result = Acl2Integer.ONE;
        for (int bit = times.bitLength() - 1; bit >= 0; bit--) {
            result = multiply(result, result);
            result = times.testBit(bit) ? multiply(result, factor) : result;
        }
        return result;
    }

    static Acl2Integer ash(Acl2Value x, Acl2Value count) {
        Acl2Integer i = ifix(x);
        long shift = Math.max(asPosition(count), -Integer.MAX_VALUE);
        if (i.big == null && (shift <= 0 || i.small == 0)) {
            return box(i.small >> Math.min(-shift, Long.SIZE - 1));
        } else if (shift < Long.SIZE - integerLength(i) && i.big == null) {
            return box(i.small << shift);
        } else if (shift >= Integer.MAX_VALUE - integerLength(i)) {
            throw new Acl2EvaluationException("the value of ASH is too large");
        }
        return Acl2Integer.make(i.getJavaBigInteger().shiftLeft((int) shift));
    }

    static long integerLength(Acl2Value x) {
        Acl2Integer i = ifix(x);
        return i.big != null
                ? i.big.bitLength()
                : Long.SIZE - Long.numberOfLeadingZeros(i.small < 0 ? ~i.small : i.small);
    }

    static Acl2Integer lognot(Acl2Value x) {
        return box(-1).subtract(ifix(x));
    }

    static Acl2Integer logand(Acl2Value x, Acl2Value y) {
        Acl2Integer i = ifix(x);
        Acl2Integer j = ifix(y);
        return i.big == null && j.big == null
                ? box(i.small & j.small)
                : Acl2Integer.make(i.getJavaBigInteger().and(j.getJavaBigInteger()));
    }

    static Acl2Integer logior(Acl2Value x, Acl2Value y) {
        return lognot(logand(lognot(x), lognot(y)));
    }

    static Acl2Integer logxor(Acl2Value x, Acl2Value y) {
        return logior(x, y).subtract(logand(x, y));
    }
}
