% Disjunction beside a bound, and a loop through it.
d(1..2).
a(X) | b(X) :- d(X).
%@rule most
c :- 2 { a(X) : d(X), e }.
e :- c.
c :- e, b(1).
