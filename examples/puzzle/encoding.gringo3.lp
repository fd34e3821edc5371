% The 15 puzzle of encoding.lp in gringo 3's language: same predicates, same answer sets.
%@subclass maxtime/1

pos(1..4).
tile(0..15).
time(0..M) :- maxtime(M).
step(0..M-1) :- maxtime(M).
near(X,Y,U,V) :- pos(X;Y;U;V), #abs(X-U) + #abs(Y-V) <= 1.

in(0,X,Y,A) :- in0(X,Y,A).

%@rule one_move
1 { move(T,X,Y) : pos(X;Y) } 1 :- step(T).
%@rule next_to_blank
:- move(T,X,Y), { in(T,U,V,0) : near(X,Y,U,V) } 0.

in(T+1,X,Y,0) :- move(T,X,Y).
in(T+1,U,V,A) :- move(T,X,Y), in(T,X,Y,A), in(T,U,V,0), near(X,Y,U,V), A > 0.
in(T+1,X,Y,A) :- in(T,X,Y,A), not move(T,X,Y), step(T), A > 0.

%@rule one_tile_a_cell
:- time(T), pos(X;Y), not 1 #count { in(T,X,Y,A) : tile(A) } 1.
%@rule one_cell_a_tile
:- time(T), tile(A), not 1 #count { in(T,X,Y,A) : pos(X) : pos(Y) } 1.

rest(T) :- move(T,X,Y), in(T,X,Y,0).
:- rest(T), step(T+1), not rest(T+1).
:- in(T,X,Y,0), move(T+1,X,Y), not rest(T).

:- maxtime(M), pos(X;Y), not in(M,X,Y,4*(X-1)+Y-1).

#hide.
#show move/3.
