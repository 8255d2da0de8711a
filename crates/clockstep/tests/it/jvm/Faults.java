import java.util.*;

/** The exceptions that the machine throws, the order of initialisation, and an uncaught exception. */
public class Faults {
    static int say(String what) { System.out.println(what); return 1; }
    interface Plain { int X = say("Plain"); }
    interface Upper { int X = say("Upper"); default void up() {} }
    interface Lower extends Plain, Upper { int Y = say("Lower"); default void down() {} }
    static class Base { static int inherited = say("Base"); }
    static class Derived extends Base implements Lower { static final int K = 3; static { say("Derived"); } }
    static class Broken { static int value = 1 / (say("Broken") - 1); }
    static class Node { Node next; int[] data; Node self() { return next; } }

    static Node root;
    static int zero;

    static int forever(int n) { return forever(n + 1) + 1; }

    /** The first exception of the run, and its first use of a class of the JDK, come at the end of the stack. */
    static String deepest() {
        try {
            return deepest();
        } catch (StackOverflowError error) {
            return Long.valueOf(1).toString();
        }
    }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (Throwable thrown) {
            System.out.println(thrown + " / " + (thrown instanceof NoClassDefFoundError ? "" : thrown.getCause()));
        }
    }

    public static void main(String[] args) {
        say(deepest());
        say("" + Derived.K + Derived.inherited);
        new Derived();
        attempt(() -> say("" + Broken.value));
        attempt(() -> say("" + Broken.value));
        attempt(() -> say("" + 1L % zero));
        attempt(() -> say("" + new int[2][zero - 1]));
        attempt(() -> (new double[3])[3] = 1);
        attempt(() -> ((Object[]) new String[1])[0] = 1);
        attempt(() -> say((String) (Object) new Node()));
        attempt(() -> say("" + (Integer) (Object) "s"));
        attempt(() -> System.arraycopy(new int[2], 1, new int[2], 0, 2));
        attempt(() -> System.arraycopy(new int[2], 0, new long[2], 0, 2));
        attempt(() -> new Object().notify());
        attempt(() -> forever(0));
        attempt(() -> root.next = null);
        attempt(() -> new Node().self().self());
        attempt(() -> new Node().data[zero > 0 ? 1 : 2]++);
        attempt(() -> { Node[] nodes = new Node[1]; say("" + nodes[0].data.length); });
        attempt(() -> { String s = null; s.equals(zero > 0 ? 1.0 : 2L); });
        attempt(() -> { java.util.function.Function<String, Integer> f = String::length; f.apply(null); });
        attempt(() -> { throw null; });
        attempt(() -> { throw new NullPointerException(); });
        attempt(() -> { int n = new HashMap<String, Integer>().get("absent"); });
        try {
            List.of(1).forEach(n -> Integer.parseInt("x" + n));
        } catch (NumberFormatException cause) {
            throw new IllegalStateException("uncaught", cause);
        }
    }
}
