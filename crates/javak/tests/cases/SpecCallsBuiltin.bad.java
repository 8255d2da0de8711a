// Refused: `max` is this class's method, not the built-in function. It has a bug, so max(1, 2) is 1
// and larger(1, 2) is 2.
class SpecCallsBuiltin {
    /*@ pure @*/ int max(int a, int b) { return a < b ? a : b; }

    //@ ensures \result == max(a, b);
    int larger(int a, int b) { return a < b ? b : a; }
}
