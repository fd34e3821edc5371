% A guard walks from room to room, one door a step, and must have seen every room by the last step.

1 { in(R,T) : room(R) } 1 :- step(T).
in(R,0) :- start(R).

walks(T) :- in(R,T-1), in(S,T), door(R,S).
:- step(T), not walks(T).

seen(R) :- in(R,_).
:- room(R), not seen(R).

#show in/2.
