{ a, b }.
c :- 1 { a, d }.
d :- 2 [ c = 2, b = 1 ].
% A negative weight turns its literal round.
e :- 0 [ e = -1, f = 1, b = -1 ].
f :- 1 [ not e = -1, a = 1, b = 1 ].
g :- not #even { g, a }.
