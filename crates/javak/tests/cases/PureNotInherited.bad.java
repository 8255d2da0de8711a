// Fails: an override of a pure method is pure in every case.
// On a JVM, new PureNotInherited().get(0) sets `count` to 9.
class Base {
    int count;
    //@ requires x > 0;
    /*@ pure @*/ int get(int x) { return 1; }
}
class PureNotInherited extends Base {
    //@ also requires x <= 0;
    int get(int x) { if (x <= 0) count = 9; return 1; }
}
