/** Runs against the classes of Changed.java, in place of those that it was compiled with. */
public class Linkage {
    static void attempt(Runnable action) {
        try {
            action.run();
            System.out.println("no error");
        } catch (LinkageError error) {
            System.out.println(error.getClass().getName());
        }
    }

    public static void main(String[] args) {
        attempt(() -> new Gone());
        attempt(() -> new Members().removed());
        attempt(() -> new Members().absent++);
        attempt(() -> new Members().hidden());
        attempt(() -> { Runnable neverRun = new Members()::hidden; });
        attempt(() -> new Members().nowStatic());
        attempt(() -> Members.nowInstance++);
        attempt(() -> new Members().nowFinal = 1);
        attempt(() -> new NowAbstract());
        attempt(() -> new Child());
        attempt(() -> ((Left) new Both()).added());
        attempt(() -> new Both().shared());
        attempt(() -> left(new Deserter()).shared());
    }

    static Left left(Left left) { return left; }
}

class Gone {}
class Members { int absent, nowFinal; static int nowInstance; void removed() {} void hidden() {} void nowStatic() {} }
class NowAbstract {}
class NowFinal {}
class Child extends NowFinal {}
interface Left { default void added() {} default void shared() {} }
interface Right {}
class Both implements Left, Right {}
class Deserter implements Left {}
