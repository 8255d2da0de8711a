import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.concurrent.ConcurrentHashMap;

/** A string of the logic's characters. Equal strings are the same object. */
public final class Acl2String extends Acl2Value {
    /** The entries are weak, so a long-running program does not keep every string it made. */
    private static final ConcurrentHashMap<String, Entry> INTERNED = new ConcurrentHashMap<>();

    private static final ReferenceQueue<Acl2String> COLLECTED = new ReferenceQueue<>();

    private static final class Entry extends WeakReference<Acl2String> {
        final String text;

        Entry(Acl2String string) {
            super(string, COLLECTED);
            text = string.text;
        }
    }

    private final String text;

    private Acl2String(String text) {
        this.text = text;
    }

    /**
     * Gets the string that has some characters.
     *
     * @param text the characters
     * @return the string
     * @throws IllegalArgumentException if a character's code is above 255
     */
    public static Acl2String make(String text) {
        for (Reference<?> dead = COLLECTED.poll(); dead != null; dead = COLLECTED.poll()) {
            INTERNED.remove(((Entry) dead).text, dead);
        }
        while (true) {
            Entry known = INTERNED.get(text);
            Acl2String string = known == null ? null : known.get();
            if (string != null) {
                return string;
            }
            string = new Acl2String(checked(text));
            Entry fresh = new Entry(string);
            if (known == null
                    ? INTERNED.putIfAbsent(text, fresh) == null
                    : INTERNED.replace(text, known, fresh)) {
                return string;
            }
        }
    }

    static String checked(String text) {
        for (int i = 0; i < text.length(); i++) {
            Acl2Character.make(text.charAt(i));
        }
        return text;
    }

    /**
     * Gets the characters.
     *
     * @return the characters, each at most 255
     */
    public String getJavaString() {
        return text;
    }
}
