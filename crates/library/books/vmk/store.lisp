; The object store of VM_K.
;
; A reference is :null, or a serial number with a class name. A field is a name with a type; a type
; is :int, :integer, :boolean, or the list of the classes that a reference may have.
;
; A store is its own history, newest event first. A write counts only if it was well typed when it
; was made, so every value is a well-typed store, and no contract has to say that its store is one.

(in-package "VMK")
(include-book "integers")

(defund class-of (ref) (cdr ref))

(defund instance (ref classes)
  (and (consp ref) (member-equal (class-of ref) classes) t))

; An event is a class name, for an allocation, or (ref key . value), for a write.
(defund objects (store)
  (cond ((atom store) nil)
        ((consp (car store)) (objects (cdr store)))
        (t (let ((older (objects (cdr store))))
             (cons (cons (len older) (car store)) older)))))

(defund alive (ref store)
  (or (equal ref :null) (and (member-equal ref (objects store)) t)))

; Every object of `old` is one of `new`.
(defund grows (old new)
  (and (subsetp-equal (objects old) (objects new)) t))

(defund name-of (class) (if (consp class) nil class))
(defund fresh (class store) (cons (len (objects store)) (name-of class)))
(defund alloc (class store) (cons (name-of class) store))
(defund update (ref key value store) (cons (list* ref key value) store))

(defun fits (value type store)
  (cond ((equal type :int) (int32 value))
        ((equal type :integer) (integerp value))
        ((equal type :boolean) (booleanp value))
        (t (and (or (equal value :null) (instance value type))
                (alive value store)))))

(defun default (type)
  (cond ((equal type :int) 0)
        ((equal type :integer) 0)
        ((equal type :boolean) nil)
        (t :null)))

(defund field (ref key store)
  (cond ((atom store) (default (cdr key)))
        ((and (consp (car store))
              (equal key (cadar store))
              (equal ref (caar store))
              (alive ref (cdr store))
              (fits (cddar store) (cdr key) (cdr store)))
         (cddar store))
        (t (field ref key (cdr store)))))

; ---------------------------------------------------------------- references

(local
 (encapsulate ()
   (defthm member-of-superset
     (implies (and (member-equal x some) (subsetp-equal some more)) (member-equal x more)))
   (defthm subset-of-cons
     (implies (subsetp-equal some more) (subsetp-equal some (cons x more))))
   (defthm subset-of-itself
     (subsetp-equal some some))
   (defthm subset-is-transitive
     (implies (and (subsetp-equal some more) (subsetp-equal more most)) (subsetp-equal some most)))
   (defthm name-is-atom
     (not (consp (name-of class)))
     :hints (("Goal" :in-theory (enable name-of))))
   (defthm objects-of-alloc
     (equal (objects (alloc class store)) (cons (fresh class store) (objects store)))
     :hints (("Goal" :in-theory (enable objects alloc fresh))))
   (defthm objects-of-update
     (equal (objects (update ref key value store)) (objects store))
     :hints (("Goal" :in-theory (enable objects update))))
   (defthm serials-are-taken-in-turn
     (implies (<= (len (objects store)) serial)
              (not (member-equal (cons serial class) (objects store))))
     :hints (("Goal" :induct (objects store) :in-theory (enable objects))))
   (defthm fresh-is-no-object
     (not (member-equal (fresh class store) (objects store)))
     :hints (("Goal" :in-theory (enable fresh))))
   (in-theory (enable alive grows))))

(defthm null-is-alive
  (alive :null store))

(defthm alive-in-alloc
  (equal (alive ref (alloc class store))
         (or (alive ref store) (equal ref (fresh class store)))))

(defthm alive-in-update
  (equal (alive ref (update other key value store)) (alive ref store)))

(defthm alive-later
  (implies (and (grows old new) (alive ref old)) (alive ref new))
  :rule-classes ((:forward-chaining :trigger-terms ((grows old new) (alive ref old))
                                    :match-free :all)))

(defthm grows-is-transitive
  (implies (and (grows old middle) (grows middle new)) (grows old new))
  :rule-classes ((:forward-chaining :trigger-terms ((grows old middle) (grows middle new))
                                    :match-free :all)))

(defthm grows-by-nothing
  (grows store store))

(defthm grows-with-update
  (and (equal (grows (update ref key value old) new) (grows old new))
       (equal (grows old (update ref key value new)) (grows old new))))

(defthm grows-into-alloc
  (implies (grows old new) (grows old (alloc class new))))

(defthm grows-from-alloc
  (equal (grows (alloc class old) new) (and (alive (fresh class old) new) (grows old new))))

(defthm fresh-was-not-alive
  (implies (grows old store) (not (alive (fresh class store) old)))
  :hints (("Goal" :in-theory (disable member-of-superset)
           :use (:instance member-of-superset
                           (x (fresh class store)) (some (objects old)) (more (objects store))))))

(defthm fresh-is-new
  (implies (alive ref store)
           (and (not (equal ref (fresh class store)))
                (not (equal (fresh class store) ref)))))

(local (in-theory (disable alive grows)))

(defthm instance-of-fresh
  (equal (instance (fresh class store) classes) (if (member-equal (name-of class) classes) t nil))
  :hints (("Goal" :in-theory (enable instance class-of fresh))))

(defthm instance-is-not-null
  (implies (instance ref classes) (consp ref))
  :rule-classes :forward-chaining
  :hints (("Goal" :in-theory (enable instance))))

(defthm null-is-no-instance
  (not (instance :null classes))
  :hints (("Goal" :in-theory (enable instance))))

(defun disjoint (some others)
  (or (atom some)
      (and (not (member-equal (car some) others)) (disjoint (cdr some) others))))

(local
 (defthm member-of-disjoint
   (implies (and (member-equal x some) (disjoint some others)) (not (member-equal x others)))))

(defthm instance-of-superclass
  (implies (and (instance ref some) (subsetp-equal some more)) (instance ref more))
  :rule-classes ((:rewrite :match-free :all))
  :hints (("Goal" :in-theory (enable instance))))

(defthm instance-of-unrelated-class
  (implies (and (instance ref some) (disjoint some others)) (not (instance ref others)))
  :rule-classes ((:rewrite :match-free :all))
  :hints (("Goal" :in-theory (enable instance))))

; ---------------------------------------------------------------- fields

; What a write leaves at its place. Hiding this test keeps a run of writes from making many cases.
(defund written (ref key value store)
  (if (and (alive ref store) (fits value (cdr key) store)) value (field ref key store)))

(defthm written-value
  (implies (and (alive ref store) (fits value (cdr key) store))
           (equal (written ref key value store) value))
  :hints (("Goal" :in-theory (e/d (written) (fits)))))

(defthm field-of-update
  (equal (field ref key (update other other-key value store))
         (if (and (equal key other-key) (equal ref other))
             (written other other-key value store)
           (field ref key store)))
  :hints (("Goal" :in-theory (e/d (field update written) (fits)))))

(defthm field-of-alloc
  (equal (field ref key (alloc class store)) (field ref key store))
  :hints (("Goal" :in-theory (e/d (field alloc) (fits)))))

(local
 (defthm alive-earlier
   (implies (alive ref (cdr store)) (alive ref store))
   :hints (("Goal" :in-theory (enable alive) :expand (objects store)))))

(defthm field-of-unborn
  (implies (not (alive ref store))
           (equal (field ref key store) (default (cdr key))))
  :hints (("Goal" :induct (field ref key store) :in-theory (e/d (field) (fits default)))))

(defthm field-fits
  (fits (field ref key store) (cdr key) store)
  :rule-classes nil
  :hints (("Goal" :induct (field ref key store) :in-theory (e/d (field) (int32)))))

(defthm int-field
  (implies (equal (cdr key) :int) (int32 (field ref key store)))
  :rule-classes nil
  :hints (("Goal" :use field-fits)))

(defthm integer-field
  (implies (equal (cdr key) :integer) (integerp (field ref key store)))
  :rule-classes nil
  :hints (("Goal" :use field-fits)))

(defthm boolean-field
  (implies (equal (cdr key) :boolean) (booleanp (field ref key store)))
  :rule-classes nil
  :hints (("Goal" :use field-fits)))

(defthm field-is-alive
  (implies (and (consp (cdr key)) (grows store later)) (alive (field ref key store) later))
  :hints (("Goal" :use field-fits)))

(defthm instance-of-field
  (implies (and (consp (cdr key))
                (subsetp-equal (cdr key) classes))
           (equal (instance (field ref key store) classes)
                  (not (equal (field ref key store) :null))))
  :hints (("Goal" :use field-fits)))

; A field that is not declared nullable. The classes are those that have it.
(defun-sk never-null (key classes store)
  (forall ref (implies (and (instance ref classes) (alive ref store))
                       (not (equal (field ref key store) :null)))))

(in-theory (disable never-null never-null-necc))

(defthm never-null-field
  (implies (and (never-null key classes store)
                (instance ref classes)
                (alive ref store))
           (not (equal (field ref key store) :null)))
  :hints (("Goal" :use never-null-necc)))

(defthm never-null-introduction
  (implies (implies (and (instance (never-null-witness key classes store) classes)
                         (alive (never-null-witness key classes store) store))
                    (not (equal (field (never-null-witness key classes store) key store) :null)))
           (never-null key classes store))
  :rule-classes nil
  :hints (("Goal" :in-theory (e/d (never-null) (never-null-field)))))
