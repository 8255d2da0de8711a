//@ book "pow.lisp";

/** Listing 1 of Bannwart's paper. */
/*@ code_bigint_math @*/ class Recursiv {
    //@ requires x > 0 && n >= 0;
    //@ ensures \result == power(x, n);
    //@ decreases n;
    int pow(int x, int n) {
        if (n == 0) {
            result = 1;
        } else {
            if (n % 2 == 0) {
                result = this.pow(x * x, n / 2);
            } else {
                result = this.pow(x, n - 1);
                result = result * x;
            }
        }
    }
}
