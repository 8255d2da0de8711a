import java.math.BigInteger;

/** Calls two functions of numbers.lisp. */
public final class Demo {
    private Demo() {}

    public static void main(String[] words) {
        BigInteger fib = Acl2Code.fastFib(100).getJavaBigInteger();
        System.out.println(fib);
        System.out.println(Acl2Code.fact(Acl2Integer.make(20)).getJavaLong());
        try {
            Acl2Code.fastFib(-1);
        } catch (Acl2EvaluationException refused) {
            System.out.println(refused.getMessage());
        }
    }
}
