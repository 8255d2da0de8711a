/**
 * A value of the logic: a number, character, string, symbol or cons pair.
 *
 * <p>Values are immutable and may be shared between threads. {@code equals} is the logic's
 * {@code equal}. Comparing, hashing, reading and printing work at any depth.
 */
public abstract sealed class Acl2Value
        permits Acl2Number, Acl2Character, Acl2String, Acl2Symbol, Acl2ConsPair {
    Acl2Value() {}

    /**
     * Reads a value in the package {@code ACL2}. Nothing is evaluated.
     *
     * @param text one value, such as {@code (1 2/3 "four" five)}
     * @return the value
     * @throws IllegalArgumentException if the text is not exactly one value
     */
    public static Acl2Value read(String text) {
        return read(text, Acl2Package.find("ACL2"));
    }

    /**
     * Reads a value. Nothing is evaluated.
     *
     * @param text one value
     * @param current the package of the symbols that have no prefix
     * @return the value
     * @throws IllegalArgumentException if the text is not exactly one value
     */
    public static Acl2Value read(String text, Acl2Package current) {
        return new Acl2Reader(text, current).readAll();
    }

    /**
     * Tells whether this is {@code nil}, the only value that counts as false.
     *
     * @return true for {@code nil}
     */
    public final boolean isNil() {
        return this == Acl2Symbol.NIL;
    }

    /**
     * Prints this value so that it reads back in a package.
     *
     * @param current the package whose symbols need no prefix
     * @return the text
     */
    public final String toString(Acl2Package current) {
        return Acl2Printer.print(this, current);
    }

    /** Prints this value as ACL2 does in the package {@code ACL2}. */
    @Override
    public final String toString() {
        return toString(Acl2Package.find("ACL2"));
    }
}
