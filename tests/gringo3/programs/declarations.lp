% A constant has its value from its declaration on.
early(m).
#const m = 2.
#const span = 1..m.
late(m). d(span). pair(1,2).
before(X) :- d(X).
#domain d(X;Y).
#domain pair(U,V).
{ p(X) }.
q(U) :- p(U).
same(X) :- 1 { p(X), p(Y) } 1.
#external e(X) : X > 1.
#external f/1.
r(X) :- e(X).
s(X) :- f(X), X < 2.
#compute { p(1), not r(1;2) }.
