#const n = 7.
#const n = 8.
d(-n;n).
value(X, X #mod 2, X \ 2, X #div 2, X / 2, #mod(X,4), #abs(X), |X-1|) :- d(X).
bits(5 & 3, 5 ? 3, 5 ^ 3, ~5, -2 ** 2, 2 #pow 3, #pow(2,4)).
% Only #abs computes.
symbols(abs(-1), "a \"b\"", (1,two), _hidden).
pair(X,Y) :- (X,Y) := (1,n), Z = X + Y, Z == 8.
_shown.
