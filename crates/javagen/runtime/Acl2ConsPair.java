import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** A pair of values. A list is a chain of pairs that ends in {@code nil}. */
public final class Acl2ConsPair extends Acl2Value {
    final Acl2Value car;
    final Acl2Value cdr;

    Acl2ConsPair(Acl2Value car, Acl2Value cdr) {
        this.car = car;
        this.cdr = cdr;
    }

    /**
     * Makes a pair.
     *
     * @param car the first component
     * @param cdr the second component
     * @return the pair
     */
    public static Acl2ConsPair make(Acl2Value car, Acl2Value cdr) {
        return new Acl2ConsPair(Objects.requireNonNull(car), Objects.requireNonNull(cdr));
    }

    /**
     * Makes a list.
     *
     * @param items its elements
     * @return the list, {@code nil} if there are none
     */
    public static Acl2Value makeList(Acl2Value... items) {
        return makeList(Arrays.asList(items));
    }

    /**
     * Makes a list.
     *
     * @param items its elements
     * @return the list, {@code nil} if there are none
     */
    public static Acl2Value makeList(List<? extends Acl2Value> items) {
        return prepend(items, Acl2Symbol.NIL);
    }

    static Acl2Value prepend(List<? extends Acl2Value> items, Acl2Value tail) {
        Acl2Value list = tail;
        for (var cursor = items.listIterator(items.size()); cursor.hasPrevious(); ) {
            list = make(cursor.previous(), list);
        }
        return list;
    }

    /**
     * Gets the elements of a list.
     *
     * @param list any value
     * @return a new Java list of its elements, up to the first atom
     */
    public static List<Acl2Value> toList(Acl2Value list) {
        List<Acl2Value> items = new ArrayList<>();
        for (Acl2Value rest = list; rest instanceof Acl2ConsPair pair; rest = pair.cdr) {
            items.add(pair.car);
        }
        return items;
    }

    /**
     * Gets the first component.
     *
     * @return the {@code car}
     */
    public Acl2Value getCar() {
        return car;
    }

    /**
     * Gets the second component.
     *
     * @return the {@code cdr}
     */
    public Acl2Value getCdr() {
        return cdr;
    }

    @Override
    public boolean equals(Object other) {
        if (!(other instanceof Acl2ConsPair that)) {
            return false;
        }
        Acl2Value left = this;
        Acl2Value right = that;
        ArrayDeque<Acl2Value> pending = null;
        while (true) {
            while (left != right
                    && left instanceof Acl2ConsPair a
                    && right instanceof Acl2ConsPair b) {
                if (a.car instanceof Acl2ConsPair) {
                    pending = pending == null ? new ArrayDeque<>() : pending;
                    pending.push(a.cdr);
                    pending.push(b.cdr);
                    left = a.car;
                    right = b.car;
                } else if (a.car.equals(b.car)) {
                    left = a.cdr;
                    right = b.cdr;
                } else {
                    return false;
                }
            }
            if (left != right && (left instanceof Acl2ConsPair || !left.equals(right))) {
                return false;
            }
            if (pending == null || pending.isEmpty()) {
                return true;
            }
            right = pending.pop();
            left = pending.pop();
        }
    }

    @Override
    public int hashCode() {
        int hash = 0;
        ArrayDeque<Acl2Value> pending = new ArrayDeque<>();
        for (Acl2Value next = this; next != null; next = pending.poll()) {
            if (next instanceof Acl2ConsPair pair) {
                pending.push(pair.cdr);
                pending.push(pair.car);
                hash = 31 * hash + 1;
            } else {
                hash = 31 * hash + next.hashCode();
            }
        }
        return hash;
    }
}
