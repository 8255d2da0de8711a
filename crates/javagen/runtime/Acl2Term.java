import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;

/** A translated term: one in which macros and named constants are expanded. Terms are immutable. */
public sealed interface Acl2Term {
    /**
     * A variable.
     *
     * @param name its name
     */
    record Variable(Acl2Symbol name) implements Acl2Term {
        /**
         * Makes a variable.
         *
         * @param name its name
         */
        public Variable {
            Objects.requireNonNull(name);
        }
    }

    /**
     * A quoted constant.
     *
     * @param value its value
     */
    record Constant(Acl2Value value) implements Acl2Term {
        /**
         * Makes a constant.
         *
         * @param value its value
         */
        public Constant {
            Objects.requireNonNull(value);
        }
    }

    /**
     * A call of a named function. {@code IF} and the binary {@code OR} evaluate only the arguments
     * that they need.
     *
     * @param function its name
     * @param arguments its arguments
     */
    record Call(Acl2Symbol function, List<Acl2Term> arguments) implements Acl2Term {
        /**
         * Makes a call.
         *
         * @param function its name
         * @param arguments its arguments
         */
        public Call {
            Objects.requireNonNull(function);
            arguments = List.copyOf(arguments);
        }
    }

    /**
     * A lambda expression applied to arguments, which is what {@code let} expands to.
     *
     * @param lambda the expression
     * @param arguments one for each of its parameters
     */
    record Let(Lambda lambda, List<Acl2Term> arguments) implements Acl2Term {
        /**
         * Applies a lambda expression.
         *
         * @param lambda the expression
         * @param arguments one for each of its parameters
         */
        public Let {
            arguments = List.copyOf(arguments);
            if (arguments.size() != lambda.parameters().size()) {
                throw new IllegalArgumentException(
                        arguments.size() + " arguments for the parameters " + lambda.parameters());
            }
        }
    }

    /**
     * A lambda expression. It is closed: its body sees no variables but its parameters.
     *
     * @param parameters distinct symbols
     * @param body the term that gives its value
     */
    record Lambda(List<Acl2Symbol> parameters, Acl2Term body) {
        /**
         * Makes a lambda expression.
         *
         * @param parameters distinct symbols
         * @param body the term that gives its value
         */
        public Lambda {
            Objects.requireNonNull(body);
            parameters = List.copyOf(parameters);
            if (new HashSet<>(parameters).size() != parameters.size()) {
                throw new IllegalArgumentException("a parameter is repeated in " + parameters);
            }
        }

        /**
         * Builds a lambda expression from its written form.
         *
         * @param form {@code (lambda (parameter ...) body)}
         * @return the expression
         * @throws IllegalArgumentException if the form is malformed
         */
        public static Lambda of(Acl2Value form) {
            List<Acl2Value> parts = elements(form);
            if (parts.size() != 3 || parts.get(0) != Acl2Symbol.make("COMMON-LISP", "LAMBDA")) {
                throw malformed(form);
            }
            List<Acl2Symbol> parameters = new ArrayList<>();
            for (Acl2Value item : elements(parts.get(1))) {
                if (!(item instanceof Acl2Symbol parameter)) {
                    throw malformed(form);
                }
                parameters.add(parameter);
            }
            return new Lambda(parameters, Acl2Term.of(parts.get(2)));
        }
    }

    /**
     * Builds a term from its written form, in which every constant is quoted.
     *
     * @param form such as {@code (binary-+ '1 (len x))}
     * @return the term
     * @throws IllegalArgumentException if the form is not a translated term
     */
    static Acl2Term of(Acl2Value form) {
        if (form instanceof Acl2Symbol name) {
            return new Variable(name);
        }
        List<Acl2Value> parts = elements(form);
        Acl2Value head = parts.get(0);
        if (head == Acl2Symbol.make("COMMON-LISP", "QUOTE")) {
            if (parts.size() != 2) {
                throw malformed(form);
            }
            return new Constant(parts.get(1));
        }
        List<Acl2Term> arguments = new ArrayList<>();
        for (Acl2Value argument : parts.subList(1, parts.size())) {
            arguments.add(of(argument));
        }
        return head instanceof Acl2Symbol function
                ? new Call(function, arguments)
                : new Let(Lambda.of(head), arguments);
    }

    private static List<Acl2Value> elements(Acl2Value form) {
        if (!Acl2Builtins.trueListp(form)) {
            throw malformed(form);
        }
        return Acl2ConsPair.toList(form);
    }

    private static IllegalArgumentException malformed(Acl2Value form) {
        return new IllegalArgumentException("not a translated term: " + Acl2Printer.abbreviate(form));
    }
}
