% Declared weights, compute, and the order of minimize statements.
item(1..3).
weight take(X) = X * 2.
weight not take(1) = 5.
{ take(X) : item(X) }.
%@rule capacity
:- 11 [ take(X) : item(X) ].
light :- [ take(X) : item(X), not take(1) ] 6.
compute { take(2) }.
minimize [ take(X) : item(X) ].
maximize { take(X) : item(X) }.
thrifty :- [ take(1) = -2, take(3) = 1 ] 3.
