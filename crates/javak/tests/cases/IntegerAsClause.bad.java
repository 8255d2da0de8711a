// A type error, although the logic takes any number for true.
class IntegerAsClause {
    //@ ensures abs(\result);
    int f() { return 0; }
}
