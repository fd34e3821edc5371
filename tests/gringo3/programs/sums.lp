load(crate,4;;drum,-2;;sack,4). link(1,a;b).
%@rule pick
1 { take(I) : load(I,_), other } 3.
% Braces count a literal once, and brackets as often as it comes.
set :- 2 { other, other, other : link(1,_) }.
multiset :- 3 [ other, other : link(1,_) ].
% No lower bound is assumed.
light :- #sum [ take(I) : load(I,W) = W ] 2.
middle :- not 2 [ take(I) = W : load(I,W), not other = 3 ] 6.
:- 3 #count { take(I) }, other.
total(N) :- N = #sum [ take(I) : load(I,W) = W ].
size(N) :- N := { take(_), 1 < 2 }.
both :- 1 { take(crate), take(sack) } 1, { other, take(drum) } 1.
never :- not { other }.
3 [ x = 2, y = 3, not other = 1 ] 4 :- light, not set.
