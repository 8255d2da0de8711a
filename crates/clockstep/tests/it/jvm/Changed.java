class Members { final int nowFinal = 0; int nowInstance; private void hidden() {} static void nowStatic() {} }
abstract class NowAbstract {}
final class NowFinal {}
interface Left { void added(); default void shared() {} }
interface Right { default void shared() {} }
class Deserter {}
