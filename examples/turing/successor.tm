; Adds a 1 to a row of 1s. Small enough for the universal program to be executed:
;   clockstep tm run examples/turing/successor.tm --tape 111 --via psi
((Q0 1 R Q0) (Q0 0 1 Q1))
