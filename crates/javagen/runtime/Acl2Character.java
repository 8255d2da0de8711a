/** One of the logic's 256 characters. There is one object for each. */
public final class Acl2Character extends Acl2Value {
    static final int COUNT = 256;
    private static final Acl2Character[] ALL = new Acl2Character[COUNT];

    static {
        for (char code = 0; code < COUNT; code++) {
            ALL[code] = new Acl2Character(code);
        }
    }

    private final char code;

    private Acl2Character(char code) {
        this.code = code;
    }

    /**
     * Gets the character that has a code.
     *
     * @param code the code
     * @return the character
     * @throws IllegalArgumentException if the code is above 255
     */
    public static Acl2Character make(char code) {
        if (code >= COUNT) {
            throw new IllegalArgumentException("character codes end at 255: " + (int) code);
        }
        return ALL[code];
    }

    /**
     * Gets the code.
     *
     * @return the code, at most 255
     */
    public char getJavaChar() {
        return code;
    }
}
