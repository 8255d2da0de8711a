/** A call has no value: a guard fails, a function is unknown, or the stack is exhausted. */
public final class Acl2EvaluationException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /**
     * Makes an exception.
     *
     * @param message what went wrong
     */
    public Acl2EvaluationException(String message) {
        super(message);
    }

    static Acl2EvaluationException wrongArity(Acl2Symbol function, int arity, int given) {
        String noun = arity == 1 ? " argument" : " arguments";
        return new Acl2EvaluationException(function + " takes " + arity + noun + ", not " + given);
    }
}
