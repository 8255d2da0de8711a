import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checks terms and turns them into nodes: a variable becomes a slot, a name a procedure. */
final class Acl2Linker {
    private record Job(Acl2Node.Procedure procedure, Acl2Term.Lambda lambda) {}

    private final Map<Acl2Symbol, Acl2Term.Lambda> definitions;
    private final Map<Acl2Symbol, Acl2Environment.Native> natives;
    private final Map<Acl2Symbol, Acl2Node.Procedure> linked;
    private final Map<Acl2Symbol, Acl2Node.Procedure> fresh = new HashMap<>();
    private final ArrayDeque<Job> jobs = new ArrayDeque<>();
    private Acl2Node.Procedure current;

    Acl2Linker(
            Map<Acl2Symbol, Acl2Term.Lambda> definitions,
            Map<Acl2Symbol, Acl2Environment.Native> natives,
            Map<Acl2Symbol, Acl2Node.Procedure> linked) {
        this.definitions = definitions;
        this.natives = natives;
        this.linked = linked;
    }

    /** The procedure has no body before {@link #finish}. */
    Acl2Node.Procedure procedure(Acl2Symbol name) {
        Acl2Node.Procedure known = linked.getOrDefault(name, fresh.get(name));
        if (known == null) {
            known = schedule(name, definitions.containsKey(name) ? definitions.get(name) : wrapper(name));
            fresh.put(name, known);
        }
        return known;
    }

    Acl2Node.Procedure anonymous(Acl2Term.Lambda lambda) {
        return schedule(null, lambda);
    }

    private Acl2Node.Procedure schedule(Acl2Symbol name, Acl2Term.Lambda lambda) {
        Acl2Node.Procedure procedure = new Acl2Node.Procedure(name, lambda.parameters().size());
        jobs.add(new Job(procedure, lambda));
        return procedure;
    }

    /** A definition that only calls the native function. */
    private Acl2Term.Lambda wrapper(Acl2Symbol name) {
        List<Acl2Symbol> parameters = new ArrayList<>();
        List<Acl2Term> arguments = new ArrayList<>();
        for (int i = 0; i < arity(name); i++) {
            parameters.add(Acl2Symbol.make("ACL2", "X".concat(Integer.toString(i))));
            arguments.add(new Acl2Term.Variable(parameters.get(i)));
        }
        return new Acl2Term.Lambda(parameters, new Acl2Term.Call(name, arguments));
    }

    private int arity(Acl2Symbol name) {
        if (definitions.containsKey(name)) {
            return definitions.get(name).parameters().size();
        } else if (natives.containsKey(name)) {
            return natives.get(name).arity();
        } else if (Acl2Natives.has(name)) {
            return Acl2Natives.arity(name);
        }
        throw error("the function " + name + " is not defined");
    }

    /** Links the bodies, and answers the named procedures that are new. */
    Map<Acl2Symbol, Acl2Node.Procedure> finish() {
        for (Job job = jobs.poll(); job != null; job = jobs.poll()) {
            current = job.procedure();
            Map<Acl2Symbol, Acl2Node> scope = new HashMap<>();
            for (Acl2Symbol parameter : job.lambda().parameters()) {
                scope.put(parameter, new Acl2Node.Slot(current.frameSize++));
            }
            current.body = node(job.lambda().body(), scope);
        }
        return fresh;
    }

    private Acl2Node node(Acl2Term term, Map<Acl2Symbol, Acl2Node> scope) {
        if (term instanceof Acl2Term.Constant constant) {
            return new Acl2Node.Literal(constant.value());
        } else if (term instanceof Acl2Term.Call call) {
            return call(call.function(), nodes(call.arguments(), scope));
        } else if (term instanceof Acl2Term.Let let) {
            return let(let.lambda(), nodes(let.arguments(), scope));
        }
        Acl2Symbol name = ((Acl2Term.Variable) term).name();
        if (!scope.containsKey(name)) {
            throw error("the variable " + name + " is unbound");
        }
        return scope.get(name);
    }

    private Acl2Node[] nodes(List<Acl2Term> terms, Map<Acl2Symbol, Acl2Node> scope) {
        Acl2Node[] nodes = new Acl2Node[terms.size()];
        for (int i = 0; i < nodes.length; i++) {
            nodes[i] = node(terms.get(i), scope);
        }
        return nodes;
    }

    private Acl2Node call(Acl2Symbol name, Acl2Node[] arguments) {
        if (arity(name) != arguments.length) {
            throw error(Acl2EvaluationException.wrongArity(name, arity(name), arguments.length).getMessage());
        } else if (definitions.containsKey(name)) {
            return new Acl2Node.Call(procedure(name), arguments);
        } else if (natives.containsKey(name)) {
            return new Acl2Node.NativeCall(natives.get(name).implementation(), arguments);
        }
        return Acl2Natives.node(name, arguments);
    }

    /** A parameter bound to a variable or a constant needs no slot of its own. */
    private Acl2Node let(Acl2Term.Lambda lambda, Acl2Node[] arguments) {
        Map<Acl2Symbol, Acl2Node> scope = new HashMap<>();
        List<Acl2Node> values = new ArrayList<>();
        int firstSlot = current.frameSize;
        for (int i = 0; i < arguments.length; i++) {
            Acl2Node value = arguments[i];
            if (!(value instanceof Acl2Node.Slot || value instanceof Acl2Node.Literal)) {
                values.add(value);
                value = new Acl2Node.Slot(current.frameSize++);
            }
            scope.put(lambda.parameters().get(i), value);
        }
        Acl2Node body = node(lambda.body(), scope);
        for (int i = values.size() - 1; i >= 0; i--) {
            body = new Acl2Node.Bind(firstSlot + i, values.get(i), body);
        }
        return body;
    }

    private Acl2EvaluationException error(String complaint) {
        boolean isNamed = current != null && current.name != null;
        return new Acl2EvaluationException(isNamed ? "in " + current.name + ", " + complaint : complaint);
    }
}
