% A site in each place that gets a marker, and a rule that stays a fact beside one.
%@subclass most
#const most = 3.
d(1..4). #domain d(D).
%@rule pick
1 { p(X) : d(X) } most-1.
{ q(1..2), r("a, [b]") }.
%@rule alone
:- q(Y), not 1 [ p(X) : d(X) = X, r("a, [b]") = -1 ] 4+Y.
%@rule two
both(D) :- 2 { p(X) : d(X) : X != D, q(1) } 2, % a remark
           not { q(1), q(2), p(D) } 1.
%@rule counted
1 { s(N), t(N) } 1 :- N = #count { p(X), q(X) }, N > 3, 3 #max [ p(X) = X ].
{ u(W), u(0) } 1 :- W = #min [ d(X) = X+Y ], q(Y).
sure :- 1 { d(1), p(1) }.
#maximize [ unsure = 2, p(1) = 1 ].
unsure :- not sure.
#hide d/1. #hide both(X) : d(X) : X > 2.
