// Proved: `-x++` is -(x++) (JLS 15.14).
class NegatedIncrement {
    //@ requires 0 < x && x < 100;
    //@ ensures \result == -x;
    int f(int x) { return -x++; }
}
