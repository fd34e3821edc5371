load(crate,4;;drum,-2;;sack,3;;anvil,9). link(1,a;b). sure.
{ take(I) : load(I,W) : W < 5 }.
% What is missed of a gain is a cost, unless it cannot be had at all.
#maximize [ take(I) : load(I,W) = W @ 5, sure = 2 @ 6, not sure @ 6 ].
#minimize [ take(I) = W @ 5 : load(I,W), not take(sack) : link(1,_) @ 4 ].
% Without a level, a later statement ranks higher.
#minimize { take(I), take(crate) }.
#maximize { not take(drum), take(1..2;sack) }.
