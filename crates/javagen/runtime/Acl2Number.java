import java.util.Objects;

/** A number: a rational, or a complex number with rational parts. */
public abstract sealed class Acl2Number extends Acl2Value
        permits Acl2Rational, Acl2ComplexRational {
    Acl2Number() {}

    /**
     * Makes a number from its parts.
     *
     * @param real the real part
     * @param imaginary the imaginary part
     * @return the number, which is a rational if the imaginary part is zero
     */
    public static Acl2Number make(Acl2Rational real, Acl2Rational imaginary) {
        Objects.requireNonNull(real);
        return imaginary.signum() == 0 ? real : new Acl2ComplexRational(real, imaginary);
    }

    /**
     * Gets the real part.
     *
     * @return the real part
     */
    public abstract Acl2Rational getRealPart();

    /**
     * Gets the imaginary part.
     *
     * @return the imaginary part, zero for a rational
     */
    public abstract Acl2Rational getImaginaryPart();

    static Acl2Number sum(Acl2Number x, Acl2Number y) {
        return make(
                x.getRealPart().plus(y.getRealPart()),
                x.getImaginaryPart().plus(y.getImaginaryPart()));
    }

    static Acl2Number product(Acl2Number x, Acl2Number y) {
        if (x instanceof Acl2Rational p && y instanceof Acl2Rational q) {
            return p.times(q);
        }
        Acl2Rational a = x.getRealPart();
        Acl2Rational b = x.getImaginaryPart();
        Acl2Rational c = y.getRealPart();
        Acl2Rational d = y.getImaginaryPart();
        return make(a.times(c).plus(b.times(d).negated()), a.times(d).plus(b.times(c)));
    }

    static Acl2Number inverse(Acl2Number x) {
        if (x instanceof Acl2Rational rational) {
            return rational.inverted();
        }
        Acl2Rational a = x.getRealPart();
        Acl2Rational b = x.getImaginaryPart();
        Acl2Rational scale = a.times(a).plus(b.times(b)).inverted();
        return make(a.times(scale), b.times(scale).negated());
    }

    /** Orders by real part, then by imaginary part. */
    static int order(Acl2Number x, Acl2Number y) {
        int byRealPart = x.getRealPart().compareTo(y.getRealPart());
        return byRealPart != 0 ? byRealPart : x.getImaginaryPart().compareTo(y.getImaginaryPart());
    }
}
