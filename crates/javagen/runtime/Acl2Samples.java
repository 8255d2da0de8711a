import java.util.List;
import java.util.function.BiFunction;

/** Runs the sample calls of a generated test class, and counts those that fail. */
final class Acl2Samples {
    private final BiFunction<Acl2Symbol, Acl2Value[], Acl2Value> caller;
    private int total;
    private int failures;

    Acl2Samples(BiFunction<Acl2Symbol, Acl2Value[], Acl2Value> caller) {
        this.caller = caller;
    }

    /** The call is the text of a list: a function, then the values of its arguments. */
    void check(String call, String value) {
        Acl2Value form = Acl2Value.read(call);
        List<Acl2Value> arguments = Acl2ConsPair.toList(form);
        Acl2Symbol function = (Acl2Symbol) arguments.remove(0);
        Acl2Value expected = Acl2Value.read(value);
        total++;
        try {
            Acl2Value actual = caller.apply(function, arguments.toArray(new Acl2Value[0]));
            if (!actual.equals(expected)) {
                fail(form, expected, Acl2Printer.abbreviate(actual));
            }
        } catch (Acl2EvaluationException failure) {
            fail(form, expected, failure.getMessage());
        }
    }

    private void fail(Acl2Value form, Acl2Value expected, String actual) {
        failures++;
        System.out.println("FAILED " + Acl2Printer.abbreviate(form));
        System.out.println("  expected: " + Acl2Printer.abbreviate(expected));
        System.out.println("  actual:   " + actual);
    }

    /** Prints the count, and exits with 1 if any call failed. */
    void finish() {
        System.out.println((total - failures) + " of " + total + " calls agree");
        if (failures > 0) {
            System.exit(1);
        }
    }
}
