% Only some values of an assigned aggregate pass the tests on them.
d(1..2). { e(X,Y) : d(X), d(Y) }.
few(N) :- N = #count { X : e(X,Y) }, N < 2.
low(Z,N) :- d(Z), N = #min { K : e(X,Y), K = X+Z }, N < #sup.
full :- N = #sum { X : e(X,_) }, N = #sum { X : d(X) }.
