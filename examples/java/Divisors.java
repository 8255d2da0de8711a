/** Division, a for loop with a return in it, and quantifiers. */
class Divisors {
    //@ requires n >= 2;
    //@ ensures \result <==> (\forall int d; 2 <= d && d < n; n % d != 0);
    /*@ pure @*/ boolean isPrime(int n) {
        //@ loop_invariant 2 <= i && i <= n;
        //@ loop_invariant (\forall int d; 2 <= d && d < i; n % d != 0);
        //@ decreases n - i;
        for (int i = 2; i < n; i++) {
            if (n % i == 0) {
                return false;
            }
        }
        return true;
    }

    // (low + high) / 2 would overflow.
    //@ requires 0 <= low && low <= high;
    //@ ensures low <= \result && \result <= high;
    /*@ pure @*/ int middle(int low, int high) {
        return low + (high - low) / 2;
    }
}
