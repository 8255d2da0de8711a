import java.util.Arrays;
import java.util.Objects;
import java.util.function.Function;

/** A linked term. A frame holds the values of a call's parameters and {@code let} variables. */
abstract class Acl2Node {
    abstract Acl2Value compute(Acl2Value[] frame);

    /** Overridden where the answer is had without making a value. */
    boolean holds(Acl2Value[] frame) {
        return compute(frame) != Acl2Symbol.NIL;
    }

    /** Most nodes are leaves, and testing for them is cheaper than a virtual call. */
    final Acl2Value value(Acl2Value[] frame) {
        if (this instanceof Slot slot) {
            return frame[slot.index];
        }
        return this instanceof Literal literal ? literal.constant : compute(frame);
    }

    /** A loop, so that calls in tail position take no stack. */
    static Acl2Value run(Acl2Node start, Acl2Value[] startFrame) {
        Acl2Node node = start;
        Acl2Value[] frame = startFrame;
        while (true) {
            if (node instanceof If choice) {
                node = choice.test.holds(frame) ? choice.then : choice.otherwise;
            } else if (node instanceof Call call) {
                frame = call.newFrame(frame);
                node = call.callee.body;
            } else if (node instanceof Bind bind) {
                frame[bind.index] = bind.bound.value(frame);
                node = bind.body;
            } else if (node instanceof Or or) {
                Acl2Value first = or.first.value(frame);
                if (first != Acl2Symbol.NIL) {
                    return first;
                }
                node = or.second;
            } else {
                return node.value(frame);
            }
        }
    }

    /** A function. Its fields do not change once the environment has published it. */
    static final class Procedure {
        final Acl2Symbol name;
        final int arity;
        int frameSize;
        Acl2Node body;

        Procedure(Acl2Symbol name, int arity) {
            this.name = name;
            this.arity = arity;
        }

        Acl2Value call(Acl2Value[] arguments) {
            if (arguments.length != arity) {
                throw Acl2EvaluationException.wrongArity(name, arity, arguments.length);
            }
            return run(body, Arrays.copyOf(arguments, frameSize, Acl2Value[].class));
        }
    }

    static final class Slot extends Acl2Node {
        final int index;

        Slot(int index) {
            this.index = index;
        }

        @Override
        Acl2Value compute(Acl2Value[] frame) {
            return frame[index];
        }
    }

    static final class Literal extends Acl2Node {
        final Acl2Value constant;

        Literal(Acl2Value constant) {
            this.constant = constant;
        }

        @Override
        Acl2Value compute(Acl2Value[] frame) {
            return constant;
        }
    }

    /** A node that {@link #run} takes apart. */
    abstract static class Control extends Acl2Node {
        @Override
        Acl2Value compute(Acl2Value[] frame) {
            return run(this, frame);
        }
    }

    static final class If extends Control {
        final Acl2Node test;
        final Acl2Node then;
        final Acl2Node otherwise;

        If(Acl2Node test, Acl2Node then, Acl2Node otherwise) {
            this.test = test;
            this.then = then;
            this.otherwise = otherwise;
        }
    }

    static final class Or extends Control {
        final Acl2Node first;
        final Acl2Node second;

        Or(Acl2Node first, Acl2Node second) {
            this.first = first;
            this.second = second;
        }
    }

    static final class Bind extends Control {
        final int index;
        final Acl2Node bound;
        final Acl2Node body;

        Bind(int index, Acl2Node bound, Acl2Node body) {
            this.index = index;
            this.bound = bound;
            this.body = body;
        }
    }

    static final class Call extends Acl2Node {
        final Procedure callee;
        final Acl2Node[] arguments;

        Call(Procedure callee, Acl2Node[] arguments) {
            this.callee = callee;
            this.arguments = arguments;
        }

        Acl2Value[] newFrame(Acl2Value[] frame) {
            return values(arguments, frame, callee.frameSize);
        }

        @Override
        Acl2Value compute(Acl2Value[] frame) {
            return run(callee.body, newFrame(frame));
        }
    }

    static final class NativeCall extends Acl2Node {
        final Function<Acl2Value[], Acl2Value> implementation;
        final Acl2Node[] arguments;

        NativeCall(Function<Acl2Value[], Acl2Value> implementation, Acl2Node[] arguments) {
            this.implementation = implementation;
            this.arguments = arguments;
        }

        @Override
        Acl2Value compute(Acl2Value[] frame) {
            Acl2Value result = implementation.apply(values(arguments, frame, arguments.length));
            return Objects.requireNonNull(result, "a native function returned null");
        }
    }

    static Acl2Value[] values(Acl2Node[] nodes, Acl2Value[] frame, int size) {
        Acl2Value[] values = new Acl2Value[size];
        for (int i = 0; i < nodes.length; i++) {
            values[i] = nodes[i].value(frame);
        }
        return values;
    }

    /** A node whose value is {@code t} or {@code nil}. */
    abstract static class Test extends Acl2Node {
        @Override
        abstract boolean holds(Acl2Value[] frame);

        @Override
        final Acl2Value compute(Acl2Value[] frame) {
            return holds(frame) ? Acl2Symbol.T : Acl2Symbol.NIL;
        }
    }
}
