/** A number whose imaginary part is not zero. {@link Acl2Number#make} makes one. */
public final class Acl2ComplexRational extends Acl2Number {
    private final Acl2Rational real;
    private final Acl2Rational imaginary;

    Acl2ComplexRational(Acl2Rational real, Acl2Rational imaginary) {
        this.real = real;
        this.imaginary = imaginary;
    }

    @Override
    public Acl2Rational getRealPart() {
        return real;
    }

    @Override
    public Acl2Rational getImaginaryPart() {
        return imaginary;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Acl2ComplexRational that
                && real.equals(that.real)
                && imaginary.equals(that.imaginary);
    }

    @Override
    public int hashCode() {
        return 37 * real.hashCode() + imaginary.hashCode();
    }
}
