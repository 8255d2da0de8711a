; What an `assignable` clause says.

(in-package "VMK")
(include-book "store")

; Sets of places: none; one field of one object, and more; one field of every object, and more.
(defun nowhere () nil)
(defund at (ref key more) (cons (list key ref) more))
(defund everywhere (key more) (cons (list key) more))

(defund covers (places ref key)
  (and (consp places)
       (or (and (equal (caar places) key)
                (or (atom (cdar places)) (equal (cadar places) ref)))
           (covers (cdr places) ref key))))

; The objects of `old` differ in `new` only at the places.
(defun-sk frame (places old new)
  (forall (ref key)
          (implies (and (alive ref old) (not (covers places ref key)))
                   (equal (field ref key new) (field ref key old)))))

(in-theory (disable frame frame-necc))

(defthm covers-of-nowhere
  (not (covers nil ref key))
  :hints (("Goal" :in-theory (enable covers))))

(defthm covers-of-at
  (equal (covers (at other other-key more) ref key)
         (or (and (equal key other-key) (equal ref other)) (covers more ref key)))
  :hints (("Goal" :in-theory (enable covers at))))

(defthm covers-of-younger
  (implies (and (not (alive other store)) (alive ref store))
           (equal (covers (at other other-key more) ref key) (covers more ref key)))
  :rule-classes ((:rewrite :match-free :all)))

(defthm covers-of-everywhere
  (equal (covers (everywhere other-key more) ref key)
         (or (equal key other-key) (covers more ref key)))
  :hints (("Goal" :in-theory (enable covers everywhere))))

; They would turn the sets into constants, which the rules above do not match.
(in-theory (disable (:executable-counterpart at) (:executable-counterpart everywhere)))

(defthm field-through-frame
  (implies (and (frame places old new)
                (not (covers places ref key))
                (alive ref old))
           (equal (field ref key new) (field ref key old)))
  :rule-classes ((:rewrite :match-free :all :loop-stopper nil))
  :hints (("Goal" :use frame-necc)))

(defthm frame-of-same
  (frame places store store)
  :hints (("Goal" :in-theory (enable frame))))

; A place that breaks the frame, if any does.
(defund-nx changed-ref (places old new) (mv-nth 0 (frame-witness places old new)))
(defund-nx changed-key (places old new) (mv-nth 1 (frame-witness places old new)))

(defthm frame-introduction
  (implies (implies (and (alive (changed-ref places old new) old)
                         (not (covers places
                                      (changed-ref places old new)
                                      (changed-key places old new))))
                    (equal (field (changed-ref places old new) (changed-key places old new) new)
                           (field (changed-ref places old new) (changed-key places old new) old)))
           (frame places old new))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable frame changed-ref changed-key))))
