d(1..3). e(2;3). link(1,2;3).
{ p(X) : d(X) : not e(X), p(X) : link(1,X) }.
all :- p(X) : d(X) : X > 1.
least(X) :- d(X), X <= Y : d(Y).
some_row :- p(1..2) : e(2;3).
q(X) : e(X) | none :- all.
%* A disjunction of nothing
   is a constraint. *%
r(X) : d(X) : X > 5 :- not p(1), not p(2).
-p(X) :- d(X), not p(X).
