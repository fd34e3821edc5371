% gringo 5 would lose this disjunction.
{ p(3) }.
p(L) : L = 1..2 :- p(Y), [ q = Y ] 1.
% A negative literal in a head is no cycle.
d(1;-2).
1 { not d(1), a } :- 0 [ d(L) = L, p(1) = 1 ].
