/** A rational that is not an integer. {@link Acl2Rational#make(long, long)} makes one. */
public final class Acl2Ratio extends Acl2Rational {
    private final Acl2Integer numerator;
    private final Acl2Integer denominator;

    Acl2Ratio(Acl2Integer numerator, Acl2Integer denominator) {
        this.numerator = numerator;
        this.denominator = denominator;
    }

    @Override
    public Acl2Integer getNumerator() {
        return numerator;
    }

    @Override
    public Acl2Integer getDenominator() {
        return denominator;
    }

    @Override
    public int signum() {
        return numerator.signum();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Acl2Ratio that
                && numerator.equals(that.numerator)
                && denominator.equals(that.denominator);
    }

    @Override
    public int hashCode() {
        return 31 * numerator.hashCode() + denominator.hashCode();
    }
}
