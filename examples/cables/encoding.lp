% Join all towns to the exchange with as little cable as possible. Cables may also meet at a mast, on any hill.

span(A,B,|XA-XB| + |YA-YB|) :- at(A,XA,YA), at(B,XB,YB), A < B.

{ mast(P) } :- hill(P).
site(P) :- town(P).
site(P) :- mast(P).

{ cable(A,B) } :- site(A), site(B), A < B.

joined(P) :- exchange(P).
joined(B) :- joined(A), cable(A,B).
joined(A) :- joined(B), cable(A,B).
:- site(P), not joined(P).

:~ cable(A,B), span(A,B,L). [L,A,B]
:~ mast(P). [40,P]

#show cable/2.
#show mast/1.
