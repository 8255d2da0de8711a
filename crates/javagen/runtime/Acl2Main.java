import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.TreeSet;

/** The command line of a generated class. Arguments and results are UTF-8 bytes in the logic. */
final class Acl2Main {
    private Acl2Main() {}

    /** Exits with 1 if the call has no value, and with 2 if the words are not a call. */
    static void run(Acl2Environment environment, String packageName, String[] words) {
        Acl2Package current = Acl2Package.find(packageName);
        try {
            if (words.length == 0) {
                throw new IllegalArgumentException(
                        "give a function and its arguments. The functions: " + names(environment, current));
            }
            Acl2Symbol function = function(environment, current, words[0]);
            Acl2Value[] arguments = new Acl2Value[words.length - 1];
            for (int i = 0; i < arguments.length; i++) {
                arguments[i] = argument(words[i + 1], current);
            }
            String text = environment.call(function, arguments).toString(current) + "\n";
            System.out.write(text.getBytes(StandardCharsets.ISO_8859_1));
            System.out.flush();
        } catch (Acl2EvaluationException failure) {
            exit(failure, 1);
        } catch (IllegalArgumentException | IOException failure) {
            exit(failure, 2);
        }
    }

    private static void exit(Exception failure, int status) {
        System.err.println("error: " + failure.getMessage());
        System.exit(status);
    }

    /** A name needs no package prefix if only one function has it. */
    private static Acl2Symbol function(Acl2Environment environment, Acl2Package current, String word) {
        if (Acl2Value.read(narrow(word), current) instanceof Acl2Symbol name) {
            List<Acl2Symbol> known = environment.names();
            if (known.contains(name) || Acl2Natives.has(name)) {
                return name;
            }
            known.removeIf(other -> !other.getName().equals(name.getName()));
            if (known.size() == 1 && !word.contains(":")) {
                return known.get(0);
            }
        }
        throw new IllegalArgumentException(
                "there is no function " + word + ". The functions: " + names(environment, current));
    }

    private static String names(Acl2Environment environment, Acl2Package current) {
        TreeSet<String> names = new TreeSet<>();
        environment.names().forEach(name -> names.add(name.toString(current)));
        return String.join(" ", names);
    }

    /** An argument is data, with or without a quote. A dash stands for the standard input. */
    private static Acl2Value argument(String word, Acl2Package current) throws IOException {
        String text =
                word.equals("-")
                        ? new String(System.in.readAllBytes(), StandardCharsets.ISO_8859_1)
                        : narrow(word);
        String data = text.stripLeading();
        return Acl2Value.read(data.startsWith("'") ? data.substring(1) : data, current);
    }

    private static String narrow(String word) {
        return new String(word.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
    }
}
