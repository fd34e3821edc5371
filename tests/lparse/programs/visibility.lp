% #domain, hide and show, and true negation.
#domain node(X).
node(1..3).
on(X) :- not -on(X).
-on(X) :- not on(X).
%@rule crowd
crowded :- 2 { on(Y) : node(Y) }.
:- crowded, on(X), X == 3.
hide.
show on(Z), crowded.
