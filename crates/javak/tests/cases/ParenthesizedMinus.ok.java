// Proved: `(x) - 2 * x` is a subtraction, not a cast (JLS 15.16).
class ParenthesizedMinus {
    //@ requires 0 < x && x < 100;
    //@ ensures \result == -x;
    int f(int x) { return (x) - 2 * x; }
}
