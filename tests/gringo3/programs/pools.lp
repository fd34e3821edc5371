% `;` pools one argument, and `;;` whole lists.
speaks(ann,danish;dutch). edge(1,2;;2,3;;4). nested(f(1;2,a;;b),(x;y)).
{ p(1;2), q(1,a;b) }.
% In a body a pool is a conjunction, and a range is not.
both :- p(1;2).
neither :- not p(1;2).
either :- p(1..2).
same_row :- q(1..2,a;b).
differs(X) :- edge(X,_), X != 2;3.
empty(3..1).
r(1;2) | s :- both.
t(1..2) | u :- neither.
