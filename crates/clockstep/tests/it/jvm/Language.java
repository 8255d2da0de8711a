import java.io.Serializable;
import java.util.*;
import java.util.function.*;

/** What javac compiles to invokedynamic, switches and synthetic classes. */
public class Language {
    enum Suit { CLUBS, HEARTS { @Override String color() { return "red"; } }; String color() { return "black"; } }
    record Point(int x, double y, String label, long[] none) {}
    record Empty() {}
    sealed interface Shape permits Square, Circle { default String show() { return "shape " + area(); } double area(); }
    record Square(double side) implements Shape { public double area() { return side * side; } }
    record Circle(float r) implements Shape { public double area() { return Math.PI * r * r; } }
    interface A { default String who() { return "A"; } }
    interface B extends A { default String who() { return "B" + A.super.who(); } }
    static class C implements A, B {}
    class Inner { private int secret = count + 1; }

    private int count = 4;
    static long wide;

    static class Resource implements AutoCloseable {
        public void close() { throw new IllegalStateException("closing"); }
    }

    static synchronized boolean locked() { return Thread.holdsLock(Language.class); }

    public static void main(String[] args) {
        byte b = -3; char c = 'é'; long big = 1L << 40; float f = 1.1f; Object nothing = null;
        System.out.println("\u0001" + b + c + big + f + nothing + true + "λ\r\0😀" + 1e-5 + args.length);
        Point p = new Point(1, 2.5, "p", null);
        System.out.println(p + " " + p.hashCode() + " " + p.equals(new Point(1, 2.5, "p", null)) + p.equals("p") + new Empty());
        for (Shape shape : List.of(new Square(2), new Circle(1.5f))) {
            System.out.println(shape instanceof Square s ? s.side() : shape.show());
        }
        for (Suit suit : Suit.values()) {
            System.out.println(switch (suit) { case CLUBS -> 1; case HEARTS -> 2; } + suit.color() + Suit.valueOf(suit.name()));
        }
        for (String word : new String[] {"Aa", "BB", "other"}) {
            switch (word) { case "Aa": System.out.print(1); case "BB": System.out.print(2); break; default: System.out.println(3); }
        }
        System.out.println(new C().who() + new Language().new Inner().secret + locked() + Thread.holdsLock(Language.class));

        Supplier<List<String>> make = ArrayList::new;
        IntFunction<int[][]> grid = n -> new int[n][n + 1];
        Function<Integer, Long> widen = Long::valueOf;
        ToDoubleFunction<String> length = String::length;
        BiFunction<Double, Integer, String> capture = (x, y) -> x + y + " " + big + f + c;
        Runnable marked = (Runnable & Serializable & Cloneable) () -> wide++;
        Consumer<String> drop = make.get()::add;
        marked.run();
        drop.accept("x");
        System.out.println(make.get() + Arrays.deepToString(grid.apply(2)) + widen.apply(7) + length.applyAsDouble("abc"));
        System.out.println(capture.andThen(String::toUpperCase).apply(0.5, 2) + wide + (marked instanceof Serializable));

        long[] longs = {1, 2};
        long old = longs[1]++ + (wide += 2) + (longs[0] <<= 65);
        System.out.println(old + Arrays.toString(longs.clone()) + ("a" + "b" == "ab") + (new String("ab").intern() == "ab"));
        String empty = "".trim();
        System.out.println(empty + empty == "");
        System.out.println(int[][].class.getName() + Suit.class + Inner.class.getSimpleName() + A.class + long.class);
        try (Resource resource = new Resource()) {
            throw new ArithmeticException("body");
        } catch (RuntimeException e) {
            System.out.println(e + " " + Arrays.toString(e.getSuppressed()));
        } finally {
            System.out.println(Thread.currentThread().getName());
        }
        System.exit(7);
    }
}
