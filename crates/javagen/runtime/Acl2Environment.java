import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * A set of function definitions, and their evaluator.
 *
 * <p>A new environment knows the primitives and the most common built-in functions. Evaluation
 * follows the logic and checks no guards. Any number of threads may use an environment at once.
 */
public final class Acl2Environment {
    /** A function that is written in Java. */
    record Native(int arity, Function<Acl2Value[], Acl2Value> implementation) {}

    private final Map<Acl2Symbol, Acl2Term.Lambda> definitions = new HashMap<>();
    private final Map<Acl2Symbol, Native> natives = new HashMap<>();

    /** The functions that are ready to run, with all that they call. */
    private final Map<Acl2Symbol, Acl2Node.Procedure> linked = new ConcurrentHashMap<>();

    /** Makes an environment with no definitions of its own. */
    public Acl2Environment() {}

    /**
     * Defines a function. The functions that it calls may be defined later.
     *
     * @param name its name
     * @param definition its parameters and body
     * @throws IllegalArgumentException if the name is taken
     */
    public synchronized void addFunctionDef(Acl2Symbol name, Acl2Term.Lambda definition) {
        claim(name);
        definitions.put(name, Objects.requireNonNull(definition));
    }

    /** The name and the lambda expression are text. */
    void addFunctionDef(String name, String definition) {
        Acl2Value form = Acl2Value.read(definition);
        addFunctionDef((Acl2Symbol) Acl2Value.read(name), Acl2Stack.run(() -> Acl2Term.Lambda.of(form)));
    }

    /**
     * Defines a function in Java, which terms can then call.
     *
     * @param name its name
     * @param arity the number of its arguments
     * @param implementation its code, which must have no effects: a call may be repeated
     * @throws IllegalArgumentException if the name is taken
     */
    public synchronized void addNativeFunction(
            Acl2Symbol name, int arity, Function<Acl2Value[], Acl2Value> implementation) {
        claim(name);
        natives.put(name, new Native(arity, Objects.requireNonNull(implementation)));
    }

    /** Offers a shallowly embedded function by name, in place of any built-in one. */
    synchronized void addEntry(String name, int arity, Function<Acl2Value[], Acl2Value> code) {
        natives.put((Acl2Symbol) Acl2Value.read(name), new Native(arity, code));
    }

    private void claim(Acl2Symbol name) {
        if (definitions.containsKey(name) || natives.containsKey(name) || Acl2Natives.has(name)) {
            throw new IllegalArgumentException("the function " + name + " is already defined");
        }
    }

    /** The names of the functions that were added. */
    synchronized List<Acl2Symbol> names() {
        List<Acl2Symbol> names = new ArrayList<>(definitions.keySet());
        names.addAll(natives.keySet());
        return names;
    }

    /**
     * Calls a function.
     *
     * @param function its name
     * @param arguments its arguments
     * @return its value; multiple values come as a list
     * @throws Acl2EvaluationException if it, or a function that it may call, is unknown or
     *     malformed, if the number of arguments is wrong, or if the recursion is too deep
     */
    public Acl2Value call(Acl2Symbol function, Acl2Value... arguments) {
        for (Acl2Value argument : arguments) {
            Objects.requireNonNull(argument);
        }
        return Acl2Stack.run(() -> procedure(function).call(arguments));
    }

    /**
     * Evaluates a term.
     *
     * @param term the term
     * @param bindings the values of its variables
     * @return its value
     * @throws Acl2EvaluationException if a variable is unbound, and as {@link #call} does
     */
    public Acl2Value evaluate(Acl2Term term, Map<Acl2Symbol, ? extends Acl2Value> bindings) {
        List<Acl2Symbol> variables = List.copyOf(bindings.keySet());
        Acl2Value[] values = variables.stream().map(bindings::get).toArray(Acl2Value[]::new);
        Acl2Term.Lambda lambda = new Acl2Term.Lambda(variables, term);
        return Acl2Stack.run(() -> link(linker -> linker.anonymous(lambda)).call(values));
    }

    private Acl2Node.Procedure procedure(Acl2Symbol name) {
        Acl2Node.Procedure known = linked.get(name);
        return known != null ? known : link(linker -> linker.procedure(name));
    }

    /** Publishes nothing until all is linked, so that a failure leaves no half-built function. */
    private synchronized Acl2Node.Procedure link(Function<Acl2Linker, Acl2Node.Procedure> root) {
        Acl2Linker linker = new Acl2Linker(definitions, natives, linked);
        Acl2Node.Procedure procedure = root.apply(linker);
        linked.putAll(linker.finish());
        return procedure;
    }
}
