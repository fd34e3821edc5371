price(tea,2;;cake,5;;soup,4).
{ buy(I) : price(I,_) }.
cheapest(P) :- P = #min [ buy(I) : price(I,W) = W ], P < #supremum.
last(I) :- I = #max [ buy(J) = J ], I > #infimum.
cheap :- #max [ buy(I) : price(I,W) = W ] 4.
fair :- not 3 #min [ buy(I) : price(I,W) = W ] 4.
2 #max [ x = 1, y = 2, z = 3 ] 2 :- cheap.
