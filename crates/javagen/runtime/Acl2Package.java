import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A package: a name, and the symbols that it imports. There is one object for each name.
 *
 * <p>The standard packages always exist. A generated class defines its book's packages in its
 * {@code initialize} method.
 */
public final class Acl2Package {
    private static final ConcurrentHashMap<String, Acl2Package> ALL = new ConcurrentHashMap<>();

    static {
        Acl2Package lisp = define("COMMON-LISP", List.of());
        lisp.symbols.put("NIL", Acl2Symbol.NIL);
        lisp.symbols.put("T", Acl2Symbol.T);
        Acl2StandardPackages.define();
    }

    private final String name;
    private final List<Acl2Symbol> imports;
    private final ConcurrentHashMap<String, Acl2Symbol> symbols = new ConcurrentHashMap<>();

    private Acl2Package(String name, List<Acl2Symbol> imported) {
        this.name = Acl2String.checked(name);
        for (Acl2Symbol symbol : imported) {
            Acl2Symbol known = symbols.put(symbol.getName(), symbol);
            if ((known != null && known != symbol) || symbol.getPackageName().equals(name)) {
                throw new IllegalArgumentException(
                        "the package " + name + " cannot import " + symbol.getName());
            }
        }
        List<Acl2Symbol> sorted = new ArrayList<>(symbols.values());
        sorted.sort(Comparator.comparing(Acl2Symbol::getName));
        imports = List.copyOf(sorted);
    }

    /**
     * Defines a package. Defining it again in the same way changes nothing.
     *
     * @param name its name
     * @param imports symbols of other packages, with different names
     * @return the package
     * @throws IllegalArgumentException if the imports clash, or it exists with other imports
     */
    public static Acl2Package define(String name, List<Acl2Symbol> imports) {
        Acl2Package fresh = new Acl2Package(name, imports);
        Acl2Package known = ALL.putIfAbsent(name, fresh);
        if (known != null && !known.imports.equals(fresh.imports)) {
            throw new IllegalArgumentException("the package " + name + " has other imports");
        }
        return known == null ? fresh : known;
    }

    /** The imports are the text of a list, read in {@code COMMON-LISP}. */
    static void define(String name, String imports) {
        List<Acl2Symbol> symbols = new ArrayList<>();
        for (Acl2Value item : Acl2ConsPair.toList(Acl2Value.read(imports, find("COMMON-LISP")))) {
            symbols.add((Acl2Symbol) item);
        }
        define(name, symbols);
    }

    /**
     * Gets a package by its name.
     *
     * @param name the name
     * @return the package
     * @throws IllegalArgumentException if there is none
     */
    public static Acl2Package find(String name) {
        Acl2Package known = lookUp(name);
        if (known == null) {
            throw new IllegalArgumentException("there is no package " + name);
        }
        return known;
    }

    static Acl2Package lookUp(String name) {
        return ALL.get(name);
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
     * Gets the imports.
     *
     * @return the imported symbols, sorted by name; the list cannot be changed
     */
    public List<Acl2Symbol> getImports() {
        return imports;
    }

    /**
     * Gets the symbol that a name denotes in this package.
     *
     * @param symbolName the name
     * @return the imported symbol of that name, or else one whose home is this package
     * @throws IllegalArgumentException if a character's code is above 255
     */
    public Acl2Symbol intern(String symbolName) {
        Acl2Symbol known = symbols.get(symbolName);
        if (known != null) {
            return known;
        }
        Acl2Symbol fresh = new Acl2Symbol(name, Acl2String.checked(symbolName));
        known = symbols.putIfAbsent(symbolName, fresh);
        return known == null ? fresh : known;
    }

    boolean sees(Acl2Symbol symbol) {
        return symbols.get(symbol.getName()) == symbol;
    }

    @Override
    public String toString() {
        return name;
    }
}
