// Proved, although the preconditions make 4^9 cases: no goal needs them.
class EmptyMethod {
    boolean a0, b0, c0, d0, a1, b1, c1, d1, a2, b2, c2, d2, a3, b3, c3, d3, a4, b4, c4, d4, a5, b5, c5, d5, a6, b6, c6, d6, a7, b7, c7, d7, a8, b8, c8, d8;
    //@ requires a0 == (b0 && c0 && d0);
    //@ requires a1 == (b1 && c1 && d1);
    //@ requires a2 == (b2 && c2 && d2);
    //@ requires a3 == (b3 && c3 && d3);
    //@ requires a4 == (b4 && c4 && d4);
    //@ requires a5 == (b5 && c5 && d5);
    //@ requires a6 == (b6 && c6 && d6);
    //@ requires a7 == (b7 && c7 && d7);
    //@ requires a8 == (b8 && c8 && d8);
    void nothing() { }
}
