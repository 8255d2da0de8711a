/** A symbol: a name and a home package. Equal symbols are the same object. */
public final class Acl2Symbol extends Acl2Value {
    /** False, and the empty list. */
    public static final Acl2Symbol NIL = new Acl2Symbol("COMMON-LISP", "NIL");

    /** True. */
    public static final Acl2Symbol T = new Acl2Symbol("COMMON-LISP", "T");

    private final String packageName;
    private final String name;

    Acl2Symbol(String packageName, String name) {
        this.packageName = packageName;
        this.name = name;
    }

    /**
     * Gets the symbol that a name denotes in a package. Imports count, so {@code make("ACL2",
     * "CONS")} has its home in {@code COMMON-LISP}.
     *
     * @param packageName the package
     * @param name the name; the reader's names are in upper case
     * @return the symbol
     * @throws IllegalArgumentException if the package is unknown, or a code is above 255
     */
    public static Acl2Symbol make(String packageName, String name) {
        return Acl2Package.find(packageName).intern(name);
    }

    /**
     * Gets the name.
     *
     * @return the name
     */
    public String getName() {
        return name;
    }

    /**
     * Gets the name of the home package.
     *
     * @return the package's name
     */
    public String getPackageName() {
        return packageName;
    }
}
