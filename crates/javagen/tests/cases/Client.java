import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Uses the public API as an application would. Prints a line for each thing that it tries. */
public final class Client {
    private Client() {}

    private static void show(Callable<Object> action) {
        try {
            System.out.println(action.call());
        } catch (Exception failure) {
            System.out.println(failure.getClass().getSimpleName() + ": " + failure.getMessage());
        }
    }

    private static Acl2Symbol symbol(String name) {
        return Acl2Symbol.make("ACL2", name);
    }

    private static Acl2Term term(String text) {
        return Acl2Term.of(Acl2Value.read(text));
    }

    /** All threads race to initialize the classes, link the functions and intern the same names. */
    private static boolean threadsAgree() throws Exception {
        List<Callable<List<Acl2Value>>> tasks = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            tasks.add(() -> {
                List<Acl2Value> results = new ArrayList<>();
                for (int n = 0; n < 300; n++) {
                    results.add(ShallowNumbers.fact(Acl2Integer.make(n)));
                    results.add(DeepNumbers.call(symbol("FAST-FIB"), Acl2Integer.make(n)));
                    results.add(Acl2String.make("text " + n));
                    results.add(symbol("NAME-" + n));
                }
                return results;
            });
        }
        var pool = Executors.newFixedThreadPool(tasks.size());
        List<Future<List<Acl2Value>>> answers = pool.invokeAll(tasks);
        pool.shutdown();
        for (var answer : answers) {
            if (!answer.get().equals(answers.get(0).get())) {
                return false;
            }
        }
        return true;
    }

    public static void main(String[] words) {
        show(() -> DeepNumbers.call(symbol("FIB"), Acl2Integer.ONE));
        DeepNumbers.initialize();
        show(Client::threadsAgree);
        show(() -> {
            DeepNumbers.initialize();
            return "initialized twice";
        });
        show(() -> DeepNumbers.call(symbol("FIB")));
        show(() -> DeepNumbers.call(symbol("MISSING")));

        show(() -> symbol("CONS").getPackageName());
        show(() -> Acl2Symbol.make("NOWHERE", "X"));
        show(() -> Acl2Character.make((char) 256));
        show(() -> Acl2Rational.make(6, -4).getNumerator().getJavaInt());
        show(() -> Acl2Number.make(Acl2Integer.ONE, Acl2Integer.ZERO).getClass().getSimpleName());
        show(() -> Acl2Value.read("(a . b c)"));
        show(() -> Acl2Package.define("ACL2", List.of()));

        Acl2Environment environment = new Acl2Environment();
        environment.addNativeFunction(symbol("TWICE"), 1, x -> Acl2ConsPair.makeList(x[0], x[0]));
        environment.addFunctionDef(
                symbol("BROKEN"), new Acl2Term.Lambda(List.of(symbol("X")), term("(cons x y)")));
        show(() -> environment.evaluate(term("(twice (car x))"), Map.of(symbol("X"), Acl2Value.read("(1)"))));
        show(() -> environment.call(symbol("BROKEN"), Acl2Symbol.T));
        show(() -> environment.evaluate(term("(car)"), Map.of()));

        long rotated = ShallowAwkward.rotateBits(0x80000001L, 4, false);
        char letter = ShallowAwkward.nextLetter('a');
        Acl2Value[] swapped = ShallowAwkward.swapDown(Acl2Integer.ONE, Acl2Symbol.T, Acl2Symbol.NIL);
        show(() -> rotated + " " + letter + " " + swapped[0] + " " + swapped[1]);
        show(() -> ShallowAwkward.rotateBits(1L << 32, 0, true));
        show(() -> (int) ShallowAwkward.nextLetter((char) 255));
        show(() -> ShallowAwkward.nextLetter((char) 256));
        show(() -> ShallowAwkward.code((char) 0x101));
        show(() -> ShallowAwkward.callsQuick(Acl2Integer.make(1000)));

        Acl2Integer million = Acl2Integer.make(1_000_000);
        Acl2Value list = ShallowAwkward.countTo(million, Acl2Symbol.NIL);
        Acl2Value tree = ShallowAwkward.nest(million, Acl2Symbol.T);
        for (Acl2Value large : List.of(list, tree)) {
            Acl2Value reread = Acl2Value.read(large.toString());
            show(() -> large.equals(reread) && large.hashCode() == reread.hashCode());
        }
        show(() -> list.equals(ShallowAwkward.countTo(million, Acl2Symbol.T)));
    }
}
