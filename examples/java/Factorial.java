//@ book "factorial.lisp";

/** Section 5 of Bannwart's paper. With 32-bit ints it would overflow at 13. */
/*@ code_bigint_math @*/ class Factorial {
    //@ requires x >= 0;
    //@ ensures \result == fact(x);
    int of(int x) {
        result = 1;
        //@ loop_invariant x >= 0 && result * fact(x) == fact(\old(x));
        //@ decreases x;
        while (x != 0) {
            result = result * x;
            x = x - 1;
        }
    }
}
