// Proved, with a warning for each clause: they are undefined for a null cell and for d == 0.
class UndefinedSpec {
    int value;
    //@ ensures cell.value == cell.value;
    void read(/*@ nullable @*/ UndefinedSpec cell) { }
    //@ ensures n / d == n / d;
    void divide(int n, int d) { }
}
