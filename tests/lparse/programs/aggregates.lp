% Bounds in heads and bodies, with duplicate and negative elements.
d(1..3).
%@rule pick
1 { a(X,Y) : d(X) } 2 :- d(Y), lt(Y,3).
%@rule few
:- 2 { a(X,Y) : d(Y) }, d(X), neq(X,2).
%@rule twice
both :- 3 { a(1,1), a(1,1), a(2,2) }.
%@rule middling
fair(N) :- N [ a(X,1) : d(X) = X, not a(2,2) = 2 ] N + 1, d(N).
%@rule gated
1 { b(1), b(2) } 1 :- 2 { a(X,2) : d(X) }.
