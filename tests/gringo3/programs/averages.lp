price(tea,2;;cake,5;;soup,4).
{ buy(I) : price(I,_) }.
fair :- 3 #avg [ buy(I) : price(I,W) = W ] 4.
extreme :- not 3 #avg [ buy(I) : price(I,W) = W ] 4.
2 #avg [ x = 1, y = 3 ] :- extreme.
even :- #even { buy(I), buy(tea) }.
odd :- #odd [ buy(I) : price(I,W) = W, buy(tea) ].
#odd { u, v } :- even, not #odd { fair }.
