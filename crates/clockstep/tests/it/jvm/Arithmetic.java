import java.util.function.*;

/**
 * Each arithmetic instruction on every pair of edge values and on seeded ones. A line has an
 * instruction's name and a digest of its results, or with an argument, all the results.
 */
public class Arithmetic {
    static long seed = 2024, digest;
    static boolean verbose;

    static long random() {
        seed = seed * 6364136223846793005L + 1442695040888963407L;
        return seed ^ seed >>> 29;
    }

    static final long[] INTS = {0, 1, -1, 2, 7, -7, 31, 32, 33, 63, 64, -32, 128, 65535, 32768, (1 << 24) + 1,
        Integer.MAX_VALUE, Integer.MIN_VALUE, Integer.MIN_VALUE + 1, (int) random(), (int) random()};
    static final long[] LONGS = {0, 1, -1, 3, -7, 63, 64, 65, 1L << 31, 1L << 32, (1L << 53) + 1, (1L << 53) + 3, 1L << 62,
        (1L << 60) + (1L << 36) + 1, Long.MAX_VALUE, Long.MIN_VALUE, Long.MIN_VALUE + 1, random(), random(), random() >> 20};
    static final float[] FLOATS = {0f, -0f, 1f, -1f, 0.5f, 1.5f, 0.1f, -2.5f, 3f, 0x1p-24f, 0x1.000002p0f, 0x1p31f, -0x1p63f, 0x1p103f,
        Float.NaN, Float.POSITIVE_INFINITY, Float.NEGATIVE_INFINITY, Float.MAX_VALUE, Float.MIN_VALUE, -3 * Float.MIN_VALUE,
        Float.MIN_NORMAL, Float.MIN_NORMAL - Float.MIN_VALUE, Float.intBitsToFloat((int) random()), random() / 1e17f};
    static final double[] DOUBLES = {0.0, -0.0, 1, -1, 0.5, 1.5, 0.1, -2.5, 3, 0x1p-53, 0x1.0000000000001p0, 0x1p31, -0x1p63, 0x1p970,
        0x1.ffffffp127, 0x1p-150, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.MAX_VALUE, Double.MIN_VALUE,
        -3 * Double.MIN_VALUE, Double.MIN_NORMAL, Double.MIN_NORMAL - Double.MIN_VALUE, Double.longBitsToDouble(random()), random() / 1e17};

    interface Floats { long apply(float x, float y); }
    interface Doubles { long apply(double x, double y); }

    static long bits(float x) { return Float.floatToIntBits(x); }
    static long bits(double x) { return Double.doubleToLongBits(x); }

    static void note(long result) {
        digest = (digest ^ result ^ result >>> 32) * 0x9E3779B97F4A7C15L + result;
        if (verbose) System.out.println(result);
    }

    static void end(String name) {
        System.out.println(name + " " + digest);
        digest = 0;
    }

    static void integers(String name, long[] values, LongBinaryOperator operator) {
        boolean divides = name.endsWith("div") || name.endsWith("rem");
        for (long x : values) for (long y : values) if (y != 0 || !divides) note(operator.applyAsLong(x, y));
        end(name);
    }

    static void ints(String name, IntBinaryOperator operator) { integers(name, INTS, (x, y) -> operator.applyAsInt((int) x, (int) y)); }
    static void longs(String name, LongBinaryOperator operator) { integers(name, LONGS, operator); }

    static void floats(String name, Floats operator) {
        for (float x : FLOATS) for (float y : FLOATS) note(operator.apply(x, y));
        end(name);
    }

    static void doubles(String name, Doubles operator) {
        for (double x : DOUBLES) for (double y : DOUBLES) note(operator.apply(x, y));
        end(name);
    }

    public static void main(String[] args) {
        verbose = args.length > 0;
        ints("iadd", (x, y) -> x + y);
        ints("isub", (x, y) -> x - y);
        ints("imul", (x, y) -> x * y);
        ints("idiv", (x, y) -> x / y);
        ints("irem", (x, y) -> x % y);
        ints("ineg", (x, y) -> -x);
        ints("iand", (x, y) -> x & y);
        ints("ior", (x, y) -> x | y);
        ints("ixor", (x, y) -> x ^ y);
        ints("ishl", (x, y) -> x << y);
        ints("ishr", (x, y) -> x >> y);
        ints("iushr", (x, y) -> x >>> y);
        ints("iinc", (x, y) -> x += 32767);
        ints("i2b", (x, y) -> (byte) x);
        ints("i2c", (x, y) -> (char) x);
        ints("i2s", (x, y) -> (short) x);
        integers("i2f", INTS, (x, y) -> bits((float) (int) x));
        integers("i2d", INTS, (x, y) -> bits((double) (int) x));
        longs("ladd", (x, y) -> x + y);
        longs("lsub", (x, y) -> x - y);
        longs("lmul", (x, y) -> x * y);
        longs("ldiv", (x, y) -> x / y);
        longs("lrem", (x, y) -> x % y);
        longs("lneg", (x, y) -> -x);
        longs("land", (x, y) -> x & y);
        longs("lor", (x, y) -> x | y);
        longs("lxor", (x, y) -> x ^ y);
        longs("lshl", (x, y) -> x << y);
        longs("lshr", (x, y) -> x >> y);
        longs("lushr", (x, y) -> x >>> y);
        longs("lcmp", (x, y) -> (x < y ? 1 : 0) + (x == y ? 2 : 0) + (x > y ? 4 : 0));
        longs("l2i i2l", (x, y) -> (int) x);
        longs("l2f", (x, y) -> bits((float) x));
        longs("l2d", (x, y) -> bits((double) x));
        floats("fadd", (x, y) -> bits(x + y));
        floats("fsub", (x, y) -> bits(x - y));
        floats("fmul", (x, y) -> bits(x * y));
        floats("fdiv", (x, y) -> bits(x / y));
        floats("frem", (x, y) -> bits(x % y));
        floats("fneg", (x, y) -> bits(-x));
        floats("fcmpl fcmpg", (x, y) -> (x < y ? 1 : 0) + (x == y ? 2 : 0) + (x > y ? 4 : 0));
        floats("f2i", (x, y) -> (int) x);
        floats("f2l", (x, y) -> (long) x);
        floats("f2d", (x, y) -> bits((double) x));
        doubles("dadd", (x, y) -> bits(x + y));
        doubles("dsub", (x, y) -> bits(x - y));
        doubles("dmul", (x, y) -> bits(x * y));
        doubles("ddiv", (x, y) -> bits(x / y));
        doubles("drem", (x, y) -> bits(x % y));
        doubles("dneg", (x, y) -> bits(-x));
        doubles("dcmpl dcmpg", (x, y) -> (x < y ? 1 : 0) + (x == y ? 2 : 0) + (x > y ? 4 : 0));
        doubles("d2i", (x, y) -> (int) x);
        doubles("d2l", (x, y) -> (long) x);
        doubles("d2f", (x, y) -> bits((float) x));
        doubles("sqrt", (x, y) -> bits(Math.sqrt(x)));
        doubles("IEEEremainder", (x, y) -> bits(Math.IEEEremainder(x, y)));
    }
}
