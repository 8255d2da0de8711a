// Refused by name: `&` on integers is valid JML, but not part of Java-K.
class BitAndInSpec {
    //@ ensures \result == ((n & 1) == 0);
    boolean even(int n) { return n % 2 == 0; }
}
