/** A linked structure: null, freshness and frames. */
class Node {
    int value;
    /*@ nullable @*/ Node next;
}

class Stack {
    /*@ nullable @*/ Node top;

    //@ assignable top;
    //@ ensures top != null && \fresh(top);
    //@ ensures top.value == value && top.next == \old(top);
    void push(int value) {
        Node node = new Node();
        node.value = value;
        node.next = top;
        top = node;
    }

    //@ requires top != null;
    //@ assignable top;
    //@ ensures \result == \old(top.value) && top == \old(top.next);
    int pop() {
        int value = top.value;
        top = top.next;
        return value;
    }

    //@ assignable top;
    //@ ensures \result == a && top == \old(top);
    int lastOut(int a, int b) {
        push(a);
        push(b);
        pop();
        return pop();
    }

    // A list may run in a circle, so the verdict says that termination is not proved.
    //@ ensures \result == null || \result.value == wanted;
    /*@ pure nullable @*/ Node find(int wanted) {
        Node node = top;
        while (node != null && node.value != wanted) {
            node = node.next;
        }
        return node;
    }
}
