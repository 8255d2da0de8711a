import java.math.BigInteger;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/**
 * Lets recursion go deep without JVM flags.
 *
 * <p>A computation starts on the caller's thread. If it overflows that stack it starts again on a
 * thread with a large one, which is harmless because it has no effects.
 */
final class Acl2Stack {
    private static final long LARGE_STACK_BYTES = 1L << 30;

    // A class is unusable for ever if its initializer overflows the stack. So the classes that
    // computations need are initialized here, before any has begun.
    static {
        Acl2Value.read("(#\\a \"a\" a #C(1/2 1))").toString();
        BigInteger large = BigInteger.TEN.pow(99);
        large.divide(large.gcd(large.shiftRight(9)));
        Acl2Builtins.coerce(Acl2Symbol.NIL, Acl2Symbol.NIL);
    }

    private Acl2Stack() {}

    static <R> R run(Supplier<R> computation) {
        try {
            return computation.get();
        } catch (StackOverflowError overflow) {
            return runOnLargeStack(computation);
        }
    }

    private static <R> R runOnLargeStack(Supplier<R> computation) {
        try {
            return CompletableFuture.supplyAsync(computation, Acl2Stack::startThread).join();
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof StackOverflowError) {
                throw new Acl2EvaluationException("the recursion needs more than 1 GiB of stack");
            } else if (failure.getCause() instanceof Error error) {
                throw error;
            }
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }

    private static void startThread(Runnable task) {
        Thread thread = new Thread(null, task, "acl2-deep-recursion", LARGE_STACK_BYTES);
        thread.setDaemon(true);
        thread.start();
    }
}
