// Refused: `pre` may be the field or the keyword. As the keyword it would make the precondition
// false; as the field, 5 meets it, and f() is 2.
class QuantifierThenKeyword {
    int pre;
    //@ requires \forall int i; 0 <= i && i < 3; pre - 1 > 0;
    //@ ensures \result == 1;
    int f() { return 2; }
}
