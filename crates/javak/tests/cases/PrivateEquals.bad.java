// Refused, although javac accepts it. Key.equals(Key) is private, so from PrivateEquals the call
// goes to Object.equals (JLS 15.12.2.1): same(new Key(), new Key()) is false.
class Key {
    //@ ensures \result;
    private boolean equals(Key other) { return true; }
}
class PrivateEquals {
    //@ ensures \result;
    boolean same(Key a, Key b) { return a.equals(b); }
}
