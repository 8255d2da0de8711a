import java.math.*;
import java.util.*;
import java.util.concurrent.atomic.*;
import java.util.stream.*;

/** The classes that students use. */
public class Library {
    enum Day { MON, TUE }

    public static void main(String[] args) throws InterruptedException {
        System.out.println(new StringBuilder("abc").append(1.5f).insert(0, 'x').reverse() + " a,b".strip().repeat(2).replace(',', ';'));
        System.out.printf("%5d|%-6s|%08.3f|%x|%c|%b|%,d|%e|%10.2f%%%n", 42, "hi", Math.E, 255, 'z', true, 1234567, 1e-9, -2.675);
        System.out.println(String.join("/", "one two  three".split("\\s+")) + Double.parseDouble("1.25e2") + Long.toBinaryString(-2));
        System.out.println(new java.text.DecimalFormat("#,##0.00").format(12345.678));

        System.out.println(Math.sqrt(2) + " " + Math.pow(1.05, 10) + " " + Math.pow(2, 0.5) + " " + Math.pow(-2, 3) + " " + Math.exp(2));
        System.out.println(Math.sin(1) + " " + Math.cos(1e22) + " " + Math.tan(0.5) + " " + Math.log(10) + " " + Math.log10(1000));
        System.out.println(Math.atan2(1, -2) + " " + Math.asin(0.5) + " " + Math.acos(-1) + " " + Math.hypot(3, 4) + " " + Math.cbrt(27));
        System.out.println(Math.round(2.5) + " " + Math.floor(-0.5) + " " + Math.ceil(-0.5) + " " + Math.floorMod(-7, 3) + (Math.random() < 1));

        Random random = new Random(42);
        System.out.println(random.nextInt(100) + " " + random.nextDouble() + " " + random.nextLong() + " " + random.nextGaussian());
        int[] numbers = random.ints(60, 0, 1000).toArray();
        Arrays.sort(numbers);
        System.out.println(Arrays.toString(numbers) + Arrays.equals(numbers, numbers.clone()) + Arrays.binarySearch(numbers, 500));

        List<String> words = new ArrayList<>(List.of("pear", "fig", "apple", "kiwi", "plum"));
        Collections.shuffle(words, random);
        words.sort(Comparator.comparing(String::length).reversed());
        System.out.println(words + " " + new TreeSet<>(words) + new HashSet<>(words) + new LinkedList<>(words).peekLast());
        System.out.println(new PriorityQueue<>(words).poll() + new ArrayDeque<>(words).pop() + Arrays.toString(words.toArray(new String[0])));
        System.out.println(words.stream().collect(Collectors.groupingBy(String::length, TreeMap::new, Collectors.counting())).toString());
        System.out.println(IntStream.rangeClosed(1, 10).filter(n -> n % 2 == 0).average() + " " + new EnumMap<>(Map.of(Day.TUE, 1)) + EnumSet.allOf(Day.class));
        System.out.println(BigInteger.TWO.pow(100) + " " + new BigDecimal("1.10").divide(new BigDecimal(3), 4, RoundingMode.HALF_UP));
        System.out.println(new AtomicInteger(1).incrementAndGet() + " " + Character.isLetter('ж') + "ÀB".toLowerCase());

        Map<Long, Integer> colliding = new HashMap<>();
        for (long n = 0; n < 20; n++) colliding.put(n << 32 | n, 0);
        System.out.println(colliding + " " + Stream.of(1, 2).toList() + Day[].class.getCanonicalName() + new Object() {}.getClass().getCanonicalName());
        AtomicReference<String> cell = new AtomicReference<>("a");
        System.out.println(cell.compareAndSet("b", "c") + cell.updateAndGet(s -> s + s) + new AtomicBoolean(true).getAndSet(false));
        System.out.println(java.nio.ByteBuffer.allocate(12).putInt(-5).putLong(Long.MIN_VALUE + 7).getLong(2));
        long before = System.nanoTime();
        Thread.sleep(1);
        System.out.println(System.nanoTime() - before >= 1_000_000);

        Scanner input = new Scanner(System.in);
        System.out.println(input.nextInt() + input.nextDouble() + input.next() + input.nextLine() + "|" + input.nextLine() + input.hasNext());
    }
}
