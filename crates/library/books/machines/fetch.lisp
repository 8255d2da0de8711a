; Long code is cut into pages, so that fetching an instruction does not walk the whole of it.

(in-package "MACHINE")

(defthmd len-of-the-rest
  (implies (natp size)
           (equal (len (nthcdr size code)) (nfix (- (len code) size)))))

(defun pages (code)
  (declare (xargs :measure (len code)
                  :hints (("Goal" :in-theory (e/d (len-of-the-rest) (nthcdr))))))
  (if (endp code)
      nil
    (cons (take 32 code) (pages (nthcdr 32 code)))))

(defun fetch (n pages)
  (declare (xargs :measure (acl2-count pages)))
  (cond ((endp pages) nil)
        ((< n 32) (nth n (car pages)))
        (t (fetch (- n 32) (cdr pages)))))

(local (defthm nth-of-nil
         (implies (not (consp code)) (equal (nth n code) nil))))

(local (defun count-both-down (n size code)
         (if (zp n) (list size code) (count-both-down (- n 1) (- size 1) (cdr code)))))

(local (defthm nth-of-a-page
         (implies (and (natp n) (natp size) (< n size))
                  (equal (nth n (take size code)) (nth n code)))
         :hints (("Goal" :induct (count-both-down n size code) :expand (take size code)))))

(local (defthm nth-of-the-rest
         (implies (and (natp n) (natp size))
                  (equal (nth n (nthcdr size code)) (nth (+ n size) code)))))

(local (defun by-pages (n code)
         (declare (xargs :measure (nfix n)))
         (if (or (zp n) (< n 32)) code (by-pages (- n 32) (nthcdr 32 code)))))

(defthm fetch-is-nth
  (implies (natp n)
           (equal (fetch n (pages code)) (nth n code)))
  :hints (("Goal" :induct (by-pages n code) :in-theory (disable take nthcdr nth) :expand (pages code)))
  :rule-classes nil)

(in-theory (disable pages fetch))
