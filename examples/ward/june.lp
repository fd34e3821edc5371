nurses(18). days(28). cover(early,5). cover(late,4). cover(night,3).
away(3,12). away(3,28). away(4,7). away(9,15). away(9,22). away(14,11). away(14,26). away(18,22). away(18,23).
wish(1,2). wish(1,3). wish(1,5). wish(1,9). wish(1,11). wish(1,13). wish(1,21). wish(2,2). wish(2,4). wish(2,12).
wish(2,18). wish(2,19). wish(2,27). wish(3,2). wish(3,3). wish(3,7). wish(3,14). wish(3,16). wish(3,17). wish(4,2).
wish(4,3). wish(4,8). wish(4,14). wish(4,18). wish(5,4). wish(5,8). wish(5,19). wish(5,21). wish(5,27). wish(6,2).
wish(6,13). wish(6,19). wish(7,2). wish(7,5). wish(7,8). wish(7,10). wish(7,18). wish(7,24). wish(7,28). wish(8,4).
wish(8,5). wish(8,10). wish(8,14). wish(8,18). wish(8,19). wish(9,2). wish(9,4). wish(9,6). wish(9,18). wish(9,19).
wish(9,22). wish(9,27). wish(10,4). wish(10,7). wish(10,12). wish(10,18). wish(10,19). wish(10,21). wish(11,2).
wish(11,3). wish(11,7). wish(11,19). wish(11,20). wish(11,23). wish(12,11). wish(12,14). wish(12,16). wish(12,18).
wish(12,22). wish(12,25). wish(13,8). wish(13,10). wish(13,12). wish(13,15). wish(13,19). wish(14,3). wish(14,6).
wish(14,8). wish(14,18). wish(14,23). wish(14,25). wish(14,26). wish(15,10). wish(15,11). wish(15,16). wish(15,17).
wish(15,19). wish(15,24). wish(16,3). wish(16,4). wish(16,10). wish(16,15). wish(16,17). wish(16,20). wish(16,25).
wish(16,26). wish(17,5). wish(17,6). wish(17,11). wish(17,14). wish(17,16). wish(17,25). wish(18,2). wish(18,3).
wish(18,14). wish(18,18). wish(18,22). wish(18,25).
