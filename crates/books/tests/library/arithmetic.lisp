; Facts of the kinds that programs on machine words need. None has a hint.

(in-package "ACL2")

(include-book "arithmetic-5/top" :dir :system)

; Parity.
(thm (implies (integerp n) (evenp (* n (+ n 1)))))
(thm (implies (and (integerp a) (integerp b) (oddp a) (oddp b)) (evenp (+ a b))))
(thm (implies (and (integerp a) (integerp b) (oddp a) (oddp b)) (oddp (* a b))))
(thm (implies (integerp n) (or (equal (mod n 2) 0) (equal (mod n 2) 1))))
(thm (implies (and (integerp n) (oddp n)) (equal (+ 1 (* 2 (floor n 2))) n)))
(thm (implies (and (integerp n) (evenp n)) (equal (floor (+ 1 n) 2) (floor n 2))))
(thm (implies (natp n) (equal (+ (floor n 2) (floor (+ n 1) 2)) n)))

; Quotients and remainders.
(thm (implies (and (natp a) (posp b) (<= b a)) (equal (floor a b) (+ 1 (floor (- a b) b)))))
(thm (implies (and (natp a) (posp b) (<= b a) (< a (* 2 b))) (equal (mod a b) (- a b))))
(thm (implies (and (posp a) (integerp b) (< 1 b)) (< (floor a b) a)))
(thm (implies (and (natp a) (posp b)) (<= (mod a b) a)))
(thm (implies (and (integerp a) (integerp b) (posp c) (<= a b)) (<= (floor a c) (floor b c))))
(thm (implies (and (integerp q) (natp r) (integerp d) (< r d))
              (and (equal (floor (+ r (* q d)) d) q) (equal (mod (+ r (* q d)) d) r))))
(thm (implies (and (integerp a) (integerp b) (posp m))
              (equal (mod (+ (mod a m) (mod b m)) m) (mod (+ a b) m))))
(thm (implies (and (integerp a) (integerp b) (posp m))
              (equal (mod (* (mod a m) (mod b m)) m) (mod (* a b) m))))
(thm (implies (and (integerp a) (integerp b) (integerp c) (posp m))
              (equal (mod (+ a b (mod c m)) m) (mod (+ a b c) m))))
(thm (implies (and (integerp a) (integerp b) (integerp c))
              (equal (mod (+ a (* 3 b (mod c 256))) 256) (mod (+ a (* 3 b c)) 256))))
(thm (implies (natp x) (equal (+ (mod x 10) (* 10 (mod (floor x 10) 10))) (mod x 100))))
(thm (implies (natp x) (equal (floor (mod x 256) 16) (mod (floor x 16) 16))))
(thm (implies (and (integerp x) (posp y)) (equal (floor (* 2 x) (* 2 y)) (floor x y))))
(thm (implies (and (integerp x) (posp y)) (equal (mod (* 2 x) (* 2 y)) (* 2 (mod x y)))))
(thm (implies (and (natp i) (posp n) (< (+ 1 (mod i n)) n)) (equal (mod (+ 1 i) n) (+ 1 (mod i n)))))
(thm (implies (and (natp a) (posp b)) (equal (+ (rem a b) (* b (truncate a b))) a)))

; Powers and shifts.
(thm (implies (and (natp i) (natp j) (natp c) (< i j)) (< (expt 2 i) (+ c (expt 2 j)))))
(thm (implies (and (natp w) (natp c) (posp k)) (< (expt 2 (+ 3 w)) (+ c (* k (expt 2 (+ 4 (* 2 w))))))))
(thm (implies (and (natp n) (natp a) (natp b) (< a (expt 2 n)) (< b (expt 2 n)))
              (< (* a b) (expt 2 (* 2 n)))))
(thm (implies (and (posp n) (natp x) (< x (expt 2 n))) (< (floor x 2) (expt 2 (- n 1)))))
(thm (implies (and (natp m) (natp n) (natp a) (natp b) (< a (expt 2 m)) (< b (expt 2 n)))
              (< (+ a (* b (expt 2 m))) (expt 2 (+ m n)))))
(thm (implies (and (natp m) (natp n) (integerp x)) (equal (ash (ash x (- m)) (- n)) (ash x (- (+ m n))))))
(thm (implies (and (natp n) (integerp x)) (equal (ash (ash x n) (- n)) x)))
(thm (implies (and (natp m) (natp n) (<= m n) (integerp x))
              (equal (mod (mod x (expt 2 n)) (expt 2 m)) (mod x (expt 2 m)))))
(thm (implies (and (posp n) (integerp x))
              (equal (mod x (expt 2 n)) (+ (mod x 2) (* 2 (mod (floor x 2) (expt 2 (- n 1))))))))
(thm (implies (and (integerp x) (natp n) (evenp n)) (equal (expt (* x x) (/ n 2)) (expt x n))))
(thm (implies (and (rationalp x) (rationalp y)) (equal (expt (+ x y) 2) (+ (expt x 2) (* 2 x y) (expt y 2)))))

; An exponent may be anything at all.
(thm (implies (natp n) (natp (mod n (expt 2 e)))))
(thm (implies (natp n) (natp (ash n (- (+ 4 (* 2 e)))))))

; Fields.
(thm (implies (posp n) (< (/ n (+ n 1)) 1)))
(thm (implies (and (rationalp x) (rationalp y) (rationalp z) (< 0 z) (equal (* x z) (* y z))) (equal x y)))
