import java.math.BigInteger;

/** An integer or a ratio. */
public abstract sealed class Acl2Rational extends Acl2Number implements Comparable<Acl2Rational>
        permits Acl2Integer, Acl2Ratio {
    Acl2Rational() {}

    /**
     * Makes a rational in lowest terms.
     *
     * @param numerator the numerator
     * @param denominator the denominator
     * @return the quotient, which is an {@link Acl2Integer} if the division is exact
     * @throws IllegalArgumentException if the denominator is zero
     */
    public static Acl2Rational make(BigInteger numerator, BigInteger denominator) {
        if (denominator.signum() == 0) {
            throw new IllegalArgumentException("the denominator is zero");
        }
        BigInteger common = numerator.gcd(denominator);
        BigInteger divisor = denominator.signum() < 0 ? common.negate() : common;
        Acl2Integer top = Acl2Integer.make(numerator.divide(divisor));
        Acl2Integer bottom = Acl2Integer.make(denominator.divide(divisor));
        return bottom.equals(Acl2Integer.ONE) ? top : new Acl2Ratio(top, bottom);
    }

    /**
     * Makes a rational in lowest terms.
     *
     * @param numerator the numerator
     * @param denominator the denominator
     * @return the quotient, which is an {@link Acl2Integer} if the division is exact
     * @throws IllegalArgumentException if the denominator is zero
     */
    public static Acl2Rational make(long numerator, long denominator) {
        return make(BigInteger.valueOf(numerator), BigInteger.valueOf(denominator));
    }

    /**
     * Gets the numerator.
     *
     * @return the numerator in lowest terms, which has the sign
     */
    public abstract Acl2Integer getNumerator();

    /**
     * Gets the denominator.
     *
     * @return the denominator in lowest terms, which is positive
     */
    public abstract Acl2Integer getDenominator();

    /**
     * Gets the sign.
     *
     * @return -1, 0 or 1
     */
    public abstract int signum();

    @Override
    public final Acl2Rational getRealPart() {
        return this;
    }

    @Override
    public final Acl2Rational getImaginaryPart() {
        return Acl2Integer.ZERO;
    }

    @Override
    public final int compareTo(Acl2Rational other) {
        if (this instanceof Acl2Integer i && other instanceof Acl2Integer j) {
            return i.compare(j);
        }
        return top().multiply(other.bottom()).compareTo(other.top().multiply(bottom()));
    }

    final Acl2Rational plus(Acl2Rational other) {
        if (this instanceof Acl2Integer i && other instanceof Acl2Integer j) {
            return i.add(j);
        }
        BigInteger sum = top().multiply(other.bottom()).add(other.top().multiply(bottom()));
        return make(sum, bottom().multiply(other.bottom()));
    }

    final Acl2Rational times(Acl2Rational other) {
        if (this instanceof Acl2Integer i && other instanceof Acl2Integer j) {
            return i.multiply(j);
        }
        return make(top().multiply(other.top()), bottom().multiply(other.bottom()));
    }

    final Acl2Rational negated() {
        Acl2Integer numerator = Acl2Integer.ZERO.subtract(getNumerator());
        return this instanceof Acl2Integer ? numerator : new Acl2Ratio(numerator, getDenominator());
    }

    /** The reciprocal of zero is zero, as in the logic. */
    final Acl2Rational inverted() {
        return signum() == 0 ? this : make(bottom(), top());
    }

    private BigInteger top() {
        return getNumerator().getJavaBigInteger();
    }

    private BigInteger bottom() {
        return getDenominator().getJavaBigInteger();
    }
}
