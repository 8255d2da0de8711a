/** Dispatch over three classes, and a cast. */
class Shape {
    //@ ensures 0 <= \result && \result <= 4;
    /*@ pure @*/ int corners() {
        return 0;
    }
}

class Rectangle extends Shape {
    int width;

    //@ also ensures \result == 4;
    int corners() {
        return 4;
    }
}

class Triangle extends Shape {
    int corners() {
        return 3;
    }
}

class Drawing {
    //@ ensures 0 <= \result && \result <= 8;
    /*@ pure @*/ int corners(Shape first, Shape second) {
        return first.corners() + second.corners();
    }

    //@ ensures shape instanceof Rectangle ==> \result == ((Rectangle) shape).width;
    /*@ pure @*/ int width(Shape shape) {
        if (shape instanceof Rectangle) {
            return ((Rectangle) shape).width;
        }
        return 0;
    }

    //@ ensures \result == 4;
    int square() {
        Shape shape = new Rectangle();
        Rectangle rectangle = (Rectangle) shape;
        return rectangle.corners();
    }
}
