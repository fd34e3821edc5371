% Pools and ranges in a body are conjunctions.
{ p(1), p(2), p(3) }.
all :- p(1..3).
ends :- p(1;3).
none :- not p(1;2).
q(a;b,c).
