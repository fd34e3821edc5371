d(1..3). big(3).
{ p(X) : d(X) } 1. -q(X,1;2) :- p(X). r(X,X;1) :- p(X).
#hide d/1.
#hide big(X).
#hide p(X) : big(X).
#hide -q(1;2,2).
#hide r(X,X).
#show r(X,Y).
