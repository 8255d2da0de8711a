// The verdict assumes `next` non-null, and warns that no code can make it so:
// `new NonNullField().get()` throws NullPointerException.
class NonNullField {
    int value;
    private NonNullField next;

    //@ ensures \result == 1;
    int get() { next.value = 1; return next.value; }
}
