; The population count of a 32-bit word, stated as for GL. ACL2 accepts this file too.

(in-package "ACL2")

(include-book "centaur/gl/gl" :dir :system)

(defun population (x)
  (let* ((x (- x (logand (ash x -1) #x55555555)))
         (x (+ (logand x #x33333333) (logand (ash x -2) #x33333333)))
         (x (logand (+ x (ash x -4)) #x0F0F0F0F)))
    (ash (logand (* x #x01010101) #xFFFFFFFF) -24)))

(def-gl-thm population-counts-ones
  :hyp (unsigned-byte-p 32 x)
  :concl (equal (population x) (logcount x))
  :g-bindings (gl::auto-bindings (:nat x 32)))
