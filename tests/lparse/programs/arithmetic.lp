% Built-in functions, and division of negative numbers.
const n = 2.
d(-7;-1;7).
half(X, X / n, X mod n) :- d(X).
mixed(plus(X,1,1), abs(X), times(X,X), X & 3) :- d(X).
next(Y) :- d(X), Y = X + 1.
rising(X,Y) :- d(X;Y), lt(X,Y).
backwards(3..1).
{ p(X) : d(X) } 1.
overlooked :- 1 { p(7), p(-1) }, n > 3.
