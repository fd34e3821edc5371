% Each element has global variables of its own, and both can give one tuple.
d(1..2). { e(X,Y) : d(X), d(Y) }.
ahead(A,B) :- d(A), d(B), A != B, #sum { X : e(A,X); -X : e(B,X) } > 0.
near(A,B) :- d(A), d(B), A < B, 2 #count { X : e(A,X); X : e(B,X) }.
