import java.math.BigInteger;

/** An integer of any size. */
public final class Acl2Integer extends Acl2Rational {
    private static final int CACHE_LOW = -128;
    private static final int CACHE_SIZE = 2048;
    private static final Acl2Integer[] CACHE = new Acl2Integer[CACHE_SIZE];

    static {
        for (int i = 0; i < CACHE_SIZE; i++) {
            CACHE[i] = new Acl2Integer(CACHE_LOW + i, null);
        }
    }

    /** The integer 0. */
    public static final Acl2Integer ZERO = make(0);

    /** The integer 1. */
    public static final Acl2Integer ONE = make(1);

    /** The value, if {@code big} is null. */
    final long small;

    /** Null exactly when the value fits a {@code long}. */
    final BigInteger big;

    private Acl2Integer(long small, BigInteger big) {
        this.small = small;
        this.big = big;
    }

    /**
     * Makes an integer.
     *
     * @param value its value
     * @return the integer
     */
    public static Acl2Integer make(long value) {
        return value >= CACHE_LOW && value < CACHE_LOW + CACHE_SIZE
                ? CACHE[(int) value - CACHE_LOW]
                : new Acl2Integer(value, null);
    }

    /**
     * Makes an integer.
     *
     * @param value its value
     * @return the integer
     */
    public static Acl2Integer make(BigInteger value) {
        return value.bitLength() < Long.SIZE ? make(value.longValue()) : new Acl2Integer(0, value);
    }

    /**
     * Gets the value.
     *
     * @return the value
     * @throws ArithmeticException if it does not fit an {@code int}
     */
    public int getJavaInt() {
        return Math.toIntExact(getJavaLong());
    }

    /**
     * Gets the value.
     *
     * @return the value
     * @throws ArithmeticException if it does not fit a {@code long}
     */
    public long getJavaLong() {
        return big == null ? small : big.longValueExact();
    }

    /**
     * Gets the value.
     *
     * @return the value
     */
    public BigInteger getJavaBigInteger() {
        return big == null ? BigInteger.valueOf(small) : big;
    }

    @Override
    public Acl2Integer getNumerator() {
        return this;
    }

    @Override
    public Acl2Integer getDenominator() {
        return ONE;
    }

    @Override
    public int signum() {
        return big == null ? Long.signum(small) : big.signum();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Acl2Integer that
                && small == that.small
                && (big == null ? that.big == null : big.equals(that.big));
    }

    @Override
    public int hashCode() {
        return big == null ? Long.hashCode(small) : big.hashCode();
    }

    int compare(Acl2Integer other) {
        return big == null && other.big == null
                ? Long.compare(small, other.small)
                : getJavaBigInteger().compareTo(other.getJavaBigInteger());
    }

    Acl2Integer add(Acl2Integer other) {
        return other.big == null ? add(other.small) : addBig(other.big);
    }

    Acl2Integer add(long other) {
        long sum = small + other;
        boolean isExact = big == null && ((small ^ sum) & (other ^ sum)) >= 0;
        return isExact ? make(sum) : addBig(BigInteger.valueOf(other));
    }

    private Acl2Integer addBig(BigInteger other) {
        return make(getJavaBigInteger().add(other));
    }

    Acl2Integer subtract(Acl2Integer other) {
        return other.big == null && other.small != Long.MIN_VALUE
                ? add(-other.small)
                : addBig(other.getJavaBigInteger().negate());
    }

    Acl2Integer multiply(Acl2Integer other) {
        long low = small * other.small;
        if (big == null && other.big == null && Math.multiplyHigh(small, other.small) == low >> 63) {
            return make(low);
        }
        return make(getJavaBigInteger().multiply(other.getJavaBigInteger()));
    }

    /** Rounds down, or towards zero. Division by zero gives zero, as in the logic. */
    Acl2Integer divide(Acl2Integer divisor, boolean roundsDown) {
        if (divisor.signum() == 0) {
            return ZERO;
        }
        if (big == null && divisor.big == null && small != Long.MIN_VALUE) {
            return make(roundsDown ? Math.floorDiv(small, divisor.small) : small / divisor.small);
        }
        BigInteger[] parts = getJavaBigInteger().divideAndRemainder(divisor.getJavaBigInteger());
        boolean isTooHigh = roundsDown && parts[1].signum() == -divisor.signum();
        return make(isTooHigh ? parts[0].subtract(BigInteger.ONE) : parts[0]);
    }
}
