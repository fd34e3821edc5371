d(1..3). big(3).
{ p(X) : d(X) } 1. -q(X,1;2) :- p(X). r(X,X;1) :- p(X). a.
#hide.
#show p/1.
#hide p(1).
#show -q(X,1) : not big(X).
#show r(_,_).
#show a.
